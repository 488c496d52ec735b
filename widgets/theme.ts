/** Light or dark, after JupyterLab or VS Code, and else after the system. */
export function watchTheme(onchange: (dark: boolean) => void, signal: AbortSignal): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const tell = (): void => {
    const { jpThemeLight, vscodeThemeKind } = document.body.dataset;
    onchange(
      jpThemeLight
        ? jpThemeLight === "false"
        : vscodeThemeKind
        ? !/light/.test(vscodeThemeKind)
        : system.matches,
    );
  };
  const observer = new MutationObserver(tell);
  observer.observe(document.body, {
    attributeFilter: ["data-jp-theme-light", "data-vscode-theme-kind"],
  });
  signal.addEventListener("abort", () => observer.disconnect());
  system.addEventListener("change", tell, { signal });
  tell();
}

const ON_DARK: Record<string, string> = {
  "#0072b2": "#56b4e9",
  "#000000": "#ffffff",
  black: "#ffffff",
  blue: "#7aa7ff",
  "#666666": "#b0b0b0",
  "#d55e00": "#ff8a3d",
  "#009e73": "#2fd3a3",
  "#882255": "#dd77aa",
  "#332288": "#9988ee",
};

/** A colour meant for white paper, lightened where the background is dark. */
export function ink(color: string, dark: boolean): string {
  return dark && ON_DARK[color] || color;
}

export const FOREGROUND = "#000000";
export const FAINT = "#8c8c8c30";
export const MUTED = "#666666";
