import type { WarningId } from '../support/warnings'

export interface ProviderChoice {
  enabled?: boolean
  istanbul?: { silence?: WarningId | WarningId[] }
  provider?: string
  customProviderModule?: string
}

type Holder = { coverage?: ProviderChoice }

/** The coverage options, command line included, that Vitest is about to use when its Vite server starts. */
export function pendingCoverageConfig(viteConfig: object): ProviderChoice | undefined {
  // Vitest 3 and 4 keep the merged options in a private field; Vitest 5 resolves `test` in place.
  const { _vitest, test } = viteConfig as { _vitest?: Holder; test?: Holder }
  return (_vitest ?? test)?.coverage
}

export function isRootConfig(viteConfig: object): boolean {
  const { _vitest, test } = viteConfig as { _vitest?: object; test?: { cliOptions?: object } }
  return (_vitest ?? test?.cliOptions) !== undefined
}

/** The folder that `--merge-reports` names. */
export function blobsToMerge(viteConfig: object): string | undefined {
  const { _vitest, test } = viteConfig as Partial<Record<'_vitest' | 'test', { mergeReports?: unknown }>>
  const { mergeReports } = _vitest ?? test ?? {}
  return typeof mergeReports === 'string' ? mergeReports : undefined
}
