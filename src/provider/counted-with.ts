import { resolve } from 'node:path'
import { digest, relativePath } from '../platform/support/files'
import type { BaseProvider } from '../platform/vitest/base-provider'
import type { CountedWith } from '../record/model/run'
import type { Pipeline } from './pipeline'

/** The options of a run of tests that change what is counted. Two runs that differ in one cannot be compared. */
export function countedWith({ ctx, options }: BaseProvider, { settings, countsSubprocesses }: Pipeline): CountedWith {
  const { root, dir, cliExclude } = ctx.config
  const values = {
    'shortCircuits': settings.shortCircuits,
    'v8Hints': settings.v8Hints,
    'subprocesses': countsSubprocesses,
    'ignoreClassMethods': options.ignoreClassMethods?.toSorted().join(),
    'instrumenter': options.instrumenter !== undefined,
    // These two leave test files out, and Vitest then takes the rest for all there are.
    '--exclude': cliExclude?.toSorted().join(),
    '--dir': dir && relativePath(root, resolve(root, dir)),
  }
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) => (value ? [[name, digest(String(value)).slice(0, 8)]] : [])),
  )
}
