// The coverage map as reporters get it.
import libCoverage, { type CoverageMap, type FileCoverage, type FileCoverageData } from 'istanbul-lib-coverage'
import { mapValues } from '../../platform/support/collections'
import { figuresOf, type Figures } from '../../record/model/figures'
import { forReading, packedItemsOf } from '../../record/model/packed-data'
import { percentOf } from '../../record/model/ratio'

/** A custom reporter may change the data, which is already judged. Later reporters of Istanbul's see that change. */
export function copyOf(coverageMap: CoverageMap): CoverageMap {
  return libCoverage.createCoverageMap(
    mapValues(filesIn(coverageMap), ({ data }) => (packedItemsOf(data) ? forReading(data) : structuredClone(data))),
  )
}

const filesIn = ({ data }: CoverageMap): Record<string, FileCoverage> => data as Record<string, FileCoverage>

/** Istanbul's own reporters only read, so one file at a time is unpacked for them. */
export function keepingPacked(coverageMap: CoverageMap): CoverageMap {
  let latest: { file: FileCoverage; data: FileCoverageData } | undefined
  const viewOf = (file: FileCoverage): FileCoverage =>
    Object.create(file, {
      data: { get: () => (latest = latest?.file === file ? latest : { file, data: forReading(file.data) }).data },
      toSummary: { value: () => toSummary(figuresOf(file.data)) },
    }) as FileCoverage
  return libCoverage.createCoverageMap(
    mapValues(filesIn(coverageMap), file => (packedItemsOf(file.data) ? viewOf(file) : file)),
  )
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
