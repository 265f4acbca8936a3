import { existsSync } from 'node:fs'
import { UserError } from '../platform/support/errors'
import { OWN_DIRECTORY } from '../platform/vitest/browser-access'
import { enterTestMode, startProvider } from '../platform/vitest/provider-state'
import { vitestNode } from '../platform/vitest/running-vitest'
import { traitsOf } from '../platform/vitest/version'
import { UsageError } from './usage'
import { parseVitestFlags } from './vitest-flags'

const FLAG = /^(coverage(\..+)?|config|c|project|mode)$/

interface RecordJudge {
  judgeRecords: (patterns: string[]) => Promise<void>
}

/** Vitest is started, but runs no test. It reads the config and the flags, and its plugins compile a new file. */
export async function check(args: string[]): Promise<void> {
  // A bare `--coverage` says nothing here, and would take the folder after it for its value.
  const { positionals: patterns, options } = await parseVitestFlags(
    args.filter(arg => arg !== '--coverage'),
    FLAG,
  )
  if (!patterns.length) throw new UsageError('check needs at least one folder or glob, such as coverage.')
  if (typeof options.config === 'string' && !existsSync(options.config))
    throw new UserError(`--config ${options.config} does not exist.`)

  enterTestMode()
  const provider = { enabled: true, provider: 'custom', customProviderModule: `${OWN_DIRECTORY}index.mjs` } as const
  const coverage = { ...options.coverage, ...provider }
  const vitest = await vitestNode.createVitest('test', { ...options, watch: false, ui: false, api: false, coverage })
  try {
    traitsOf(vitest.version)
    await (await startProvider<RecordJudge>(vitest)).judgeRecords(patterns)
  } finally {
    // As with Vitest's own command, a plugin that keeps the process alive does not hang it.
    await vitest.exit()
  }
}
