// Lets Istanbul's reporters read packed data, with only one file unpacked at a time. They change none of it.
import libCoverage, { type CoverageMap, type FileCoverage, type FileCoverageData } from 'istanbul-lib-coverage'
import { mapValues } from '../../platform/support/collections'
import { figuresOf, type Figures } from '../../record/model/figures'
import { forReading, packedItemsOf } from '../../record/model/packed-data'
import { percentOf } from '../../record/model/ratio'

export function keepingPacked(coverageMap: CoverageMap): CoverageMap {
  let latest: { file: FileCoverage; data: FileCoverageData } | undefined
  const viewOf = (file: FileCoverage): FileCoverage =>
    Object.create(file, {
      data: { get: () => (latest = latest?.file === file ? latest : { file, data: forReading(file.data) }).data },
      toSummary: { value: () => toSummary(figuresOf(file.data)) },
    }) as FileCoverage
  const files = coverageMap.data as Record<string, FileCoverage>
  return libCoverage.createCoverageMap(mapValues(files, file => (packedItemsOf(file.data) ? viewOf(file) : file)))
}

/** Each call makes a new one, since the `html` reporter writes to it. */
function toSummary({ lines, functions, statements, branches }: Figures): libCoverage.CoverageSummary {
  const totals = mapValues({ lines, functions, statements, branches }, ratio => ({
    total: ratio.total,
    covered: ratio.covered,
    skipped: 0,
    pct: ratio.total ? percentOf(ratio) : 100,
  }))
  return libCoverage.createCoverageSummary(totals as unknown as libCoverage.CoverageSummary)
}
