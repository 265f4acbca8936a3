// Vite and Vitest read a path as a URL, and cut it at `#` or `?`. No test can import such a file,
// but it still belongs in the report as untested.

// Whether a path has `#` or `?`. Characters from Unicode's private use area stand in for those while the file goes
// through Vite.
export const hasOddName = (file: string): boolean => /[#?]/.test(file)
export const standInName = (file: string): string => file.replaceAll('#', '\uE023').replaceAll('?', '\uE03F')
export const trueName = (file: string): string => file.replaceAll('\uE023', '#').replaceAll('\uE03F', '?')
