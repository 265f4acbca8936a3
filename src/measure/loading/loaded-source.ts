import fs from 'node:fs'
import Module, { type LoadFnOutput } from 'node:module'
import { fileURLToPath } from 'node:url'
import { quietly } from '../../platform/support/errors'
import { withoutBom } from '../../platform/support/files'

/** Gives a module's code its counters. */
export type WithCounters = (path: string, source: string) => string

/** Vitest loads the stand-in of a module under that module's path. */
const MOCK_FACTORY = /[?&]mock=manual\b/

const { readFileSync } = fs

/** Adds counters to the result of Node's `load` hook. */
export function countLoaded(url: string, loaded: LoadFnOutput, withCounters: WithCounters): LoadFnOutput {
  const { format, source } = loaded
  if (source == null || !url.startsWith('file:') || !/^(module|commonjs)/.test(format ?? '')) return loaded
  if (MOCK_FACTORY.test(url)) return loaded
  const path = fileURLToPath(url)
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source)
  // An unchanged CommonJS file gets its counters later, in `_compile`. Node reads the names of its exports from this
  // text, and counters could hide them.
  if (format!.startsWith('commonjs') && isOnDisk(path, text)) return loaded
  // What a loader has made of a file is traced through its map, and has to be JavaScript for that.
  const code = format!.endsWith('typescript') && !isOnDisk(path, text) ? withoutTypes(text) : text
  const counted = withCounters(path, code)
  return counted === code ? loaded : { ...loaded, source: counted }
}

/** Node puts spaces in place of types, so no position changes. */
const withoutTypes = (text: string): string =>
  quietly(() => (Module as unknown as { stripTypeScriptTypes: (code: string) => string }).stripTypeScriptTypes(text)) ??
  text

const isOnDisk = (path: string, text: string): boolean =>
  quietly(() => withoutBom(readFileSync(path, 'utf8'))) === withoutBom(text)
