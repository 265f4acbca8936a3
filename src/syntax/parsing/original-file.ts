import { tryRead, withoutBom } from '../../platform/support/files'
import { parseOriginal, type Original } from './original'
import type { Parser } from './parser'

/** The file at a path as it is on disk. One that cannot be read is empty. */
export const originalAt = (path: string, parse: Parser): Original =>
  parseOriginal(path, withoutBom(tryRead(path) ?? ''), parse)
