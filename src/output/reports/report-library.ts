import { createRequire } from 'node:module'
import type * as LibReport from 'istanbul-lib-report'
import type * as Reports from 'istanbul-reports'

export interface ReportLibrary {
  createContext: typeof LibReport.createContext
  create: (name: string, options: object) => unknown
}

const require = createRequire(import.meta.url)

/** Loads Istanbul's own report library, which upstream uses on Vitest 3 and 4. */
export function loadIstanbulReports(): ReportLibrary {
  return {
    createContext: (require('istanbul-lib-report') as typeof LibReport).createContext,
    create: (name, options) => (require('istanbul-reports') as typeof Reports).create(name as 'text', options),
  }
}

/** Loads Vitest's fork of that library, which upstream uses on Vitest 5. The build puts it beside the provider. */
export function loadVitestReports(providerUrl: string): Promise<ReportLibrary> {
  return import(/* @vite-ignore */ new URL('vendor/istanbul-lib-report/index.mjs', providerUrl).href)
}
