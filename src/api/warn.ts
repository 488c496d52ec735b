export const warn = (message: string): void => console.warn(`warning: ${message}`);
