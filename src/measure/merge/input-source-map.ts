import { resolve } from 'node:path'
import { decodedMappings, TraceMap } from '@jridgewell/trace-mapping'
import libCoverage, { type FileCoverageData, type Range } from 'istanbul-lib-coverage'
import type { RawSourceMap } from '../../compile/remap/source-map'
import { sourcePath } from '../../compile/remap/source-path'

/** One source's Istanbul data, with that source's text as the source map recorded it. */
export type Remapped = FileCoverageData & { recordedText?: string | null }

/** Remaps another tool's data for a generated file to the sources that its source map names. */
export async function remapRecorded(data: FileCoverageData, map: RawSourceMap): Promise<Remapped[]> {
  const { createSourceMapStore } = (await import('istanbul-lib-source-maps')).default
  const paths = (map.sources ?? []).map(source => sourcePath(data.path, map.sourceRoot ?? '', source ?? ''))
  // The sources get numbers for names. The library would resolve real names by this system's rules, and would take a/b
  // and a_b for one file.
  const numbered = paths.map((_, index) => resolve(`/${index}`))
  const inputSourceMap = { version: 3 as const, names: [], sources: numbered, mappings: map.mappings }
  endOnMappedLines(data, new TraceMap(inputSourceMap))

  const generated = libCoverage.createCoverageMap({ [data.path]: { ...data, inputSourceMap } as FileCoverageData })
  const remapped = await createSourceMapStore().transformCoverage(generated)
  return remapped.files().flatMap(name => {
    const index = Number(/\d+$/.exec(name)![0])
    if (!map.sources![index]) return []
    return { ...remapped.fileCoverageFor(name).data, path: paths[index]!, recordedText: map.sourcesContent?.[index] }
  })
}

/**
 * Moves each item's end back to a line that has mappings. The library would drop an item that ends on an unmapped line,
 * as a template literal does.
 */
function endOnMappedLines({ statementMap, fnMap, branchMap }: FileCoverageData, map: TraceMap): void {
  const lines = decodedMappings(map)
  const ranges: Range[] = [
    ...Object.values(statementMap),
    ...Object.values(fnMap).map(({ loc }) => loc),
    ...Object.values(branchMap).flatMap(({ loc, locations }) => [loc, ...locations]),
  ]
  for (const range of ranges) {
    let line = range.end.line
    while (line > range.start.line && !lines[line - 1]?.length) line--
    if (line !== range.end.line) range.end = { line, column: Infinity }
  }
}
