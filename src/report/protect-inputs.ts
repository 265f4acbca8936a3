import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { isInside, realPath } from '../support/files'
import { isCustomReporter, type ReporterEntry } from './reporter-names'

const JSON_OUTPUTS: Record<string, string> = { 'json': 'coverage-final.json', 'json-summary': 'coverage-summary.json' }

/** An input that the reporters could overwrite, if there is one. */
export function endangeredInput(inputs: string[], directory: string, reporters: ReporterEntry[]): string | undefined {
  const outputs = reporters.flatMap(([name, { file = JSON_OUTPUTS[name] }]) =>
    typeof file === 'string' ? [resolve(directory, file)] : [],
  )
  const identities = new Set(outputs.filter(existsSync).map(identityOf))
  // A custom reporter may write any name, and the others any that does not end in .json.
  const writesAnyName = reporters.some(([name]) => isCustomReporter(name))
  return inputs.find(input => {
    const isAmongReports = isInside(realPath(directory), realPath(input))
    const hasReportName = writesAnyName || !input.endsWith('.json')
    return identities.has(identityOf(input)) || (isAmongReports && hasReportName)
  })
}

/** The same for two links to one file. */
function identityOf(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true })
  return `${dev} ${ino}`
}
