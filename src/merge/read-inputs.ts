import type { FileCoverageData } from 'istanbul-lib-coverage'
import { addHits, emptyCounts, itemsOf, toFileCoverages } from '../model/istanbul-data'
import type { FileResult } from '../model/outcome'
import { Mapper } from '../remap/mapper'
import { layOut, mapItems } from '../remap/remap'
import type { RawSourceMap } from '../remap/source-map'
import { UserError } from '../support/errors'
import { realPath, relativePath, slash, tryRead, withoutBom, withoutQuery } from '../support/files'
import { isRecord, readJson } from '../support/json'
import { LINE_BREAKS } from '../syntax/position'
import { localPath, recordedSourcePath, type PathMapping } from './path-mapping'
import { misfit, shapeProblem } from './validate'

export interface InputOptions {
  root: string
  mappings: PathMapping[]
  /** How the user sets `mappings`, for messages. */
  mappingOption: string
  /** Whether a source belongs in the report. */
  selects?: (path: string) => boolean
}

type Recorded = FileCoverageData & { inputSourceMap?: RawSourceMap; all?: boolean }

const FORMAT = 'Istanbul JSON, such as coverage-final.json'

/** Reads one Istanbul JSON file into results for sources on this machine. */
export function readInput(
  file: string,
  { root, mappings, mappingOption, selects = () => true }: InputOptions,
): FileResult[] {
  const name = relativePath(root, file)
  const content = readJson(file, name, FORMAT)
  if (!isRecord(content)) throw new UserError(`${name} is not ${FORMAT}: it does not hold an object.`)

  const notOnDisk = (recorded: string, path: string): UserError =>
    new UserError(
      `${name} has data for ${recorded}, which is not on disk as ${path}. If it was recorded elsewhere, map its path with ${mappingOption}.`,
    )
  let passedOver: UserError | undefined
  let hasSource = false

  const results = Object.entries(content).flatMap(([key, value]) => {
    // A serialised `FileCoverage` object has its data one level down.
    const entry = isRecord(value) && isRecord(value.data) ? value.data : value
    const problem = shapeProblem(entry)
    if (problem) throw new UserError(`${name} is not ${FORMAT}: its entry ${JSON.stringify(key)} ${problem}.`)
    const recorded = { path: key, ...(entry as object) } as Recorded

    return remapped(recorded, name).flatMap(({ path: recordedPath, statementMap, fnMap, branchMap, s, f, b }) => {
      const path = slash(realPath(localPath(withoutQuery(recordedPath), mappings, root)))
      const source = tryRead(path)
      if (source === undefined) {
        const isUnwanted =
          recordedPath.includes('node_modules') || (path.startsWith(`${slash(root)}/`) && !selects(path))
        if (!isUnwanted) throw notOnDisk(recordedPath, path)
        passedOver ??= notOnDisk(recordedPath, path)
        return []
      }
      hasSource = true
      if (!selects(path)) return []
      const data = normalized({ path, statementMap, fnMap, branchMap, s, f, b })
      const mismatch = misfit(data, withoutBom(source))
      if (mismatch)
        throw new UserError(
          `${name} does not fit ${relativePath(root, path)}: it has ${mismatch}. Record it again from the same version of the source.`,
        )
      return [{ data, untested: recorded.all }]
    })
  })
  // When no source at all is found, the paths are wrong rather than unwanted.
  if (passedOver && !hasSource) throw passedOver
  return results
}

function remapped(data: Recorded, name: string): FileCoverageData[] {
  const map = data.inputSourceMap
  if (!map) return [data]
  if (typeof map.mappings !== 'string' || !Array.isArray(map.sources))
    throw new UserError(`${name} has a broken inputSourceMap for ${data.path}. Produce it again.`)
  const sources = map.sources.map((source, index) => ({
    path: recordedSourcePath(data.path, map.sourceRoot ?? '', source ?? ''),
    text: map.sourcesContent?.[index] ?? undefined,
  }))
  const mapper = new Mapper({ mappings: map.mappings, sources }, LINE_BREAKS.language, true)
  const items = itemsOf(data)
  const mapped = mapItems(items, { toPosition: at => at, map: (start, end) => mapper.map(start, end) })
  const layout = layOut(
    mapped,
    items,
    sources.map(source => source.path),
  )
  const counts = emptyCounts(layout)
  addHits(counts, layout, data)
  return toFileCoverages(layout, counts)
}

/** Fills in what older tools leave out. */
function normalized(data: FileCoverageData): FileCoverageData {
  for (const fn of Object.values(data.fnMap)) fn.decl ??= fn.loc
  for (const branch of Object.values(data.branchMap)) branch.loc ??= branch.locations[0]!
  return data
}
