import fs from 'node:fs'
import type { LoadFnOutput } from 'node:module'
import { fileURLToPath } from 'node:url'
import { quietly } from '../../../platform/support/errors'
import { withoutBom } from '../../../platform/support/files'
import type { WithCounters } from './with-counters'

const { readFileSync } = fs

/** Adds counters to the result of Node's `load` hook. */
export function countLoaded(url: string, loaded: LoadFnOutput, withCounters: WithCounters): LoadFnOutput {
  const { format, source } = loaded
  if (source == null || !url.startsWith('file:') || !/^(module|commonjs)/.test(format ?? '')) return loaded
  const path = fileURLToPath(url)
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source)
  // An unchanged CommonJS file gets its counters later, in `_compile`. Node reads the names of its exports from this
  // text, and counters could hide them.
  if (format!.startsWith('commonjs') && isOnDisk(path, text)) return loaded
  const counted = withCounters(path, text)
  return counted === text ? loaded : { ...loaded, source: counted }
}

const isOnDisk = (path: string, text: string): boolean =>
  quietly(() => withoutBom(readFileSync(path, 'utf8'))) === withoutBom(text)
