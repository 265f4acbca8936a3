import { tryRead } from '../support/files'

/** Whether a file that Vitest runs as a test is a source too. */
export const hasInSourceTests = (path: string): boolean => tryRead(path)?.includes('import.meta.vitest') ?? false
