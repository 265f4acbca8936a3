import { existsSync } from 'node:fs'
import { UserError } from '../platform/support/errors'
import { OWN_DIRECTORY } from '../platform/vitest/browser-access'
import { enterTestMode, startProvider } from '../platform/vitest/provider-state'
import { vitestNode } from '../platform/vitest/running-vitest'
import { traitsOf } from '../platform/vitest/version'
import { asUsage, UsageError } from './usage'

const FLAG = /^(--(no-)?coverage(\.[^=]+)?|--config|-c|--project|--mode)(=|$)/

interface RecordJudge {
  judgeRecords: (patterns: string[]) => Promise<void>
}

/** Vitest is started, but runs no test. It reads the config and the flags, and its plugins compile a new file. */
export async function check(args: string[]): Promise<void> {
  const unknown = args.find(arg => arg.startsWith('-') && !FLAG.test(arg))
  if (unknown) throw new UsageError(`Unknown option '${unknown}'.`)
  // A bare `--coverage` says nothing here, and would take the folder after it for its value.
  const { filter: patterns, options } = asUsage(() =>
    vitestNode.parseCLI(['vitest', 'run', ...args.filter(arg => arg !== '--coverage')]),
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
    await (await startProvider<RecordJudge>(vitest)).judgeRecords(patterns.map(String))
  } finally {
    // As with Vitest's own command, a plugin that keeps the process alive does not hang it.
    await vitest.exit()
  }
}
