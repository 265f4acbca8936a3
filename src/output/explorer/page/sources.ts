import { parse } from '@babel/parser'
import { annotate, type Annotation } from '../../../lines/what-ran/annotation'
import { getOrCreate } from '../../../platform/support/collections'
import { fromEntry } from '../../../record/formats/file-entry'
import { testsOfItem } from '../../../record/model/file-result'
import { babelParser } from '../../../syntax/parsing/babel-parser'
import { toOriginal } from '../../../syntax/parsing/original'
import { PARTS, type FileRow, type StoredSource } from '../format'
import { overview, unpack } from './stored'

export interface OpenedSource extends Annotation {
  file: FileRow
  /** The file's lines. The array is empty when the report does not have the file's text. */
  text: string[]
  /** The indexes of the tests that ran a line. */
  testsAt: (line: number) => number[]
  linesOf: (test: number) => number[]
}

const parser = babelParser({ parse })
const sources = new Map<FileRow, Promise<OpenedSource>>()

export const loadSource = (file: FileRow): Promise<OpenedSource> => getOrCreate(sources, file, () => readSource(file))

async function readSource(file: FileRow): Promise<OpenedSource> {
  const stored = await unpack<StoredSource>(PARTS.source(file.index))
  const { text, language } = stored
  const result = fromEntry(stored, stored.entry, file.path)
  const script = text !== undefined && language && toOriginal(text, () => parser(text, language))
  const { lines, misses } = script
    ? annotate(result, script, overview.rules)
    : (stored.annotation ?? { lines: [], misses: [] })
  const testsOf = (key: string): number[] => testsOfItem(result, key)
  return {
    file,
    text: text?.replace(/\n$/, '').split('\n') ?? [],
    lines,
    misses,
    testsAt: line => [...new Set(lines[line - 1]?.evidence.flatMap(testsOf))].sort((a, b) => a - b),
    linesOf: test =>
      lines.flatMap(({ evidence }, index) => (evidence.some(key => testsOf(key).includes(test)) ? [index + 1] : [])),
  }
}
