import { statSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { quietly, UserError } from '../../platform/support/errors'
import { realPath, slash } from '../../platform/support/files'
import { RECORD_AGAIN } from '../../record/formats/format'
import { OWN_REPORTERS } from '../../record/model/report-names'

const SEARCH = { absolute: true, dot: true, ignore: ['**/node_modules/**', '**/.git/**'] }

/** Lists each record once. Every pattern, and every folder that one matches, has to hold a record. */
export function findRecords(patterns: string[]): string[] {
  const records = patterns.flatMap(pattern => {
    const matches = quietly(() => statSync(pattern))
      ? [resolve(pattern)]
      : globSync(slash(pattern), { ...SEARCH, onlyFiles: false, expandDirectories: false })
    if (!matches.length) throw new UserError(`${JSON.stringify(pattern)} matches no record. ${RECORD_AGAIN}`)
    return matches.flatMap(recordsAt)
  })
  return [...new Set(records.map(realPath))].sort()
}

function recordsAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path]
  const records = globSync(`**/${OWN_REPORTERS.record}`, { ...SEARCH, cwd: path })
  if (!records.length)
    throw new UserError(`${relative('', path) || '.'} holds no ${OWN_REPORTERS.record}. ${RECORD_AGAIN}`)
  return records
}
