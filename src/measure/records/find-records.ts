import { statSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { quietly } from '../../platform/support/errors'
import { realPath, slash } from '../../platform/support/files'
import { RECORD_AGAIN } from '../../record/formats/format'
import { OWN_REPORTERS } from '../../record/model/report-names'

const SEARCH = { absolute: true, dot: true, ignore: ['**/node_modules/**', '**/.git/**'] }

export interface FoundRecords {
  /** Each record once. */
  paths: string[]
  /** An error for each pattern that leads to no record, and for each empty folder of the other patterns. */
  emptyPatterns: string[]
  emptyFolders: string[]
}

export function findRecords(patterns: string[]): FoundRecords {
  const found: FoundRecords = { paths: [], emptyPatterns: [], emptyFolders: [] }
  for (const pattern of patterns) {
    const matches = quietly(() => statSync(pattern))
      ? [resolve(pattern)]
      : globSync(slash(pattern), { ...SEARCH, onlyFiles: false, expandDirectories: false })
    const records = matches.map(recordsAt)
    const errors = records.flat().length ? found.emptyFolders : found.emptyPatterns
    if (!matches.length) errors.push(`${JSON.stringify(pattern)} matches no record. ${RECORD_AGAIN}`)
    for (const folder of matches.filter((_, index) => !records[index]!.length))
      errors.push(`${relative('', folder) || '.'} holds no ${OWN_REPORTERS.record}. ${RECORD_AGAIN}`)
    found.paths.push(...records.flat().map(realPath))
  }
  return { ...found, paths: [...new Set(found.paths)].sort() }
}

const recordsAt = (path: string): string[] =>
  statSync(path).isDirectory() ? globSync(`**/${OWN_REPORTERS.record}`, { ...SEARCH, cwd: path }) : [path]
