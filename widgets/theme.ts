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
  "#7b3294": "#d9a8f5",
};

/** The least contrast with the background that WCAG 2 asks of a line, and of small text. */
export const [LINE_CONTRAST, TEXT_CONTRAST] = [3, 4.5];

export const PAPER = { light: "#ffffff", dark: "#15171a" };
export const paperOf = (dark: boolean): string => dark ? PAPER.dark : PAPER.light;

const inks = new Map<string, string>();

/** A colour meant for white paper, made lighter or darker until it stands out on the screen. */
export function ink(color: string, dark: boolean, least = LINE_CONTRAST): string {
  const key = `${color} ${dark} ${least}`;
  if (!inks.has(key)) inks.set(key, standingOut(dark && ON_DARK[color] || color, dark, least));
  return inks.get(key)!;
}

function standingOut(color: string, dark: boolean, least: number): string {
  const [paper, far] = [channelsOf(paperOf(dark)), dark ? 255 : 0];
  let channels = channelsOf(color);
  if (contrast(channels, paper) >= least) return color;
  while (contrast(channels, paper) < least) {
    channels = channels.map((value) =>
      value + Math.sign(far - value) * Math.ceil(Math.abs(far - value) / 50)
    );
  }
  return `rgb(${channels.join(" ")})`;
}

/** Red, green and blue from 0 to 255, of any colour that CSS knows. */
function channelsOf(color: string): number[] {
  const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true })!;
  context.fillStyle = color;
  context.fillRect(0, 0, 1, 1);
  return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

/** WCAG 2's ratio of relative luminances, from 1 to 21. */
function contrast(...colors: [number[], number[]]): number {
  const [one, other] = colors.map((channels) => {
    const [red, green, blue] = channels.map((value) => value / 255)
      .map((value) => value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(one / other, other / one);
}

export const FOREGROUND = "#000000";
export const FAINT = "#8c8c8c30";
export const MUTED = "#666666";
