import { fileURLToPath } from 'node:url'
import { slash } from '../support/files'

/** Where this package's built files are. */
export const OWN_DIRECTORY = slash(fileURLToPath(new URL('.', import.meta.url)))

/**
 * Lets a browser fetch the worker entry when this package is installed outside the workspace root.
 * Vitest 3 and 4 create their browser server after the provider, which first sees it in a transform.
 */
export function allowServingWorkerEntry(environment: object | undefined): void {
  const allowed = (environment as { config?: { server?: { fs?: { allow?: string[] } } } } | undefined)?.config?.server
    ?.fs?.allow
  const directory = OWN_DIRECTORY.slice(0, -1)
  if (allowed && !allowed.includes(directory)) allowed.push(directory)
}
