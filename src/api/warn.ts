export const warn = (message: string): void => console.warn(`warning: ${message}`);
export const note = (message: string): void => console.warn(`note: ${message}`);
