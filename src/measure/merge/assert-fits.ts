import type { FileCoverageData } from 'istanbul-lib-coverage'
import { UserError } from '../../platform/support/errors'
import { plainText } from '../../platform/support/files'
import type { Remapped } from './input-source-map'
import { isByLines } from './v8-ranges'
import { misfit, misplacedFunction } from './validate'

interface Fit {
  name: string
  file: string
  source: string
  recordedText: Remapped['recordedText']
  hasMap: boolean
}

const RECORD_AGAIN = 'Record it again from the same version of the source.'
const USE_THE_PLUGIN = 'For a Vite app, count with appCoverage() from vitest-istanbul/app, whose data needs no map.'

export const staleError = ({ name, file }: Fit): UserError =>
  new UserError(`${name} is stale: ${file} has changed since it was recorded. ${RECORD_AGAIN}`)

export function assertFits(data: FileCoverageData, fit: Fit): void {
  const { name, file, source, recordedText, hasMap } = fit
  if (recordedText && plainText(recordedText).trimEnd() !== plainText(source).trimEnd()) throw staleError(fit)
  const isCompiled = !/\.[cm]?js$/.test(file) && !isByLines(data)
  const mismatch = misfit(data, source) ?? (isCompiled && !hasMap ? misplacedFunction(data, source) : undefined)
  if (!mismatch) return
  const fault = `${name} does not fit ${file}: it has ${mismatch}.`
  if (!isCompiled) throw new UserError(`${fault} ${RECORD_AGAIN}`)
  // A source map with the source's text has shown that the data is not stale.
  if (recordedText) throw new UserError(`${fault} Its source map leads to wrong positions. ${USE_THE_PLUGIN}`)
  const compiled = hasMap
    ? ''
    : ` If the source has not changed, the data has positions in the compiled code and no source map. ${USE_THE_PLUGIN}`
  throw new UserError(`${fault} ${RECORD_AGAIN}${compiled}`)
}
