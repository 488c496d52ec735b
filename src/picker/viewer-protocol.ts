/** What passes between the kernel and the viewer of an image. */

/** Where the sliders stand. It is all that the viewer sends. */
export interface ViewerSetting {
  depthKm: number;
  smoothing: number;
}

/** The kernel's answer, which the widget's model holds as `view`. */
export interface ViewerState {
  setting: ViewerSetting;
  /** The stops of each slider, in rising order. */
  stops: Record<keyof ViewerSetting, number[]>;
  /** The slice, in base64. */
  png: string;
  /** How well this smoothing predicts, in sentences. */
  verdict: string;
  /** The call that makes this smoothing the image, and the words that lead to it. */
  advice: string;
  code: string;
  /** Why the setting could not be kept. */
  warning?: string;
}
