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
  return inputs.find(
    input =>
      identities.has(identityOf(input)) ||
      (isInside(realPath(directory), realPath(input)) && (writesAnyName || !input.endsWith('.json'))),
  )
}

/** The same for two links to one file. */
function identityOf(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true })
  return `${dev} ${ino}`
}
