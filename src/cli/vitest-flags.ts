import type { CliOptions } from 'vitest/node'
import { asUsage, UsageError } from './usage'

const camelCase = (flag: string): string =>
  flag.replace(/^--?(no-)?|=.*/gs, '').replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())

/** Reads flags as Vitest does, and refuses those whose name `known` does not match. */
export async function parseVitestFlags(
  args: string[],
  known: RegExp,
): Promise<{ positionals: string[]; options: CliOptions }> {
  const flags = args.slice(0, args.includes('--') ? args.indexOf('--') : undefined).filter(arg => arg.startsWith('-'))
  const unknown = flags.find(flag => !known.test(camelCase(flag)))
  if (unknown) throw new UsageError(`Unknown option '${unknown}'.`)
  // Loading Vitest takes a while.
  if (!flags.length) return { positionals: args.filter(arg => arg !== '--'), options: {} }
  const { vitestNode } = await import('../platform/vitest/running-vitest')
  const { filter, options } = asUsage(() => vitestNode.parseCLI(['vitest', 'run', ...args]))
  const { '--': after = [], run, color, ...given } = options as typeof options & { '--'?: string[]; 'color'?: boolean }
  return { positionals: [...filter, ...after].map(String), options: given }
}
