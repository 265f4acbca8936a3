/** For a server or a Playwright worker, where there is no run to collect warnings. */
export const warn = (message: string): void => console.warn(`vitest-istanbul warning: ${message}`)
