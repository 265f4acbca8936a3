import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { isInside, realPath } from '../../platform/support/files'
import { REPORTERS } from '../../record/model/report-names'
import { isCustomReporter, type ReporterEntry } from './reporter-names'

/** An input that the reporters could overwrite, if there is one. */
export function endangeredInput(inputs: string[], directory: string, reporters: ReporterEntry[]): string | undefined {
  const outputs = reporters.flatMap(([name, { file = REPORTERS[name] }]) =>
    typeof file === 'string' ? [resolve(directory, file)] : [],
  )
  const identities = new Set(outputs.filter(existsSync).map(identityOf))
  // A custom reporter may write a file of any name. The built-in ones write JSON only under their usual
  // names, but may write any other name.
  const writesAnyName = reporters.some(([name]) => isCustomReporter(name))
  return inputs.find(input => {
    const isAmongReports = isInside(realPath(directory), realPath(input))
    const hasReportName = writesAnyName || !input.endsWith('.json')
    return identities.has(identityOf(input)) || (isAmongReports && hasReportName)
  })
}

/** Identifies a file, so that two links to one file are recognised as the same. */
function identityOf(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true })
  return `${dev} ${ino}`
}
