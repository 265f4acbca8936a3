import fs from 'node:fs'
import type { LoadFnOutput } from 'node:module'
import { fileURLToPath } from 'node:url'
import { withoutBom } from '../../support/files'
import type { WithCounters } from './with-counters'

const { readFileSync } = fs

/** What Node's `load` hook gives, with counters. */
export function countLoaded(url: string, loaded: LoadFnOutput, withCounters: WithCounters): LoadFnOutput {
  const { format, source } = loaded
  if (source == null || !url.startsWith('file:') || !/^(module|commonjs)/.test(format ?? '')) return loaded
  const path = fileURLToPath(url)
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source)
  // Node reads the names that CommonJS exports from this text. It is compiled later, unless a loader made it.
  if (format!.startsWith('commonjs') && isOnDisk(path, text)) return loaded
  const counted = withCounters(path, text)
  return counted === text ? loaded : { ...loaded, source: counted }
}

function isOnDisk(path: string, text: string): boolean {
  try {
    return withoutBom(readFileSync(path, 'utf8')) === withoutBom(text)
  } catch {
    return false
  }
}
