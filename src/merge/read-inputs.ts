import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { FileResult } from '../model/outcome'
import type { RawSourceMap } from '../remap/source-map'
import { UserError } from '../support/errors'
import {
  plainText,
  realPath,
  relativePath,
  slash,
  canonicalPathsIn,
  tryRead,
  withoutBom,
  withoutQuery,
} from '../support/files'
import { isRecord, readJson } from '../support/json'
import { assertReadableSize } from '../support/size-limit'
import { HOW_TO_GET_JSON } from './find-inputs'
import { remapRecorded, type Remapped } from './input-source-map'
import { localPath, type PathMapping } from './path-mapping'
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

/** Reads Istanbul JSON files into results for sources on this machine. */
export class InputReader {
  private readonly sources = new Map<string, string | undefined>()

  constructor(private readonly options: InputOptions) {}

  async read(file: string): Promise<FileResult[]> {
    const { root, mappings, selects = () => true } = this.options
    const canonicalPath = canonicalPathsIn(root)
    const name = relativePath(root, file)
    const results: FileResult[] = []
    let passedOver: UserError | undefined
    let hasSource = false

    for (const recorded of entriesOf(file, name)) {
      for (const { path: recordedPath, recordedText, ...items } of await remapped(recorded, name)) {
        const { statementMap, fnMap, branchMap, s, f, b } = items
        const path = canonicalPath(slash(realPath(localPath(withoutQuery(recordedPath), mappings, root))))
        const source = this.sourceAt(path)
        if (source === undefined) {
          const isUnwanted =
            recordedPath.includes('node_modules') || (path.startsWith(`${slash(root)}/`) && !selects(path))
          if (!isUnwanted) throw this.notOnDisk(name, recordedPath, path)
          passedOver ??= this.notOnDisk(name, recordedPath, path)
          continue
        }
        hasSource = true
        if (!selects(path)) continue
        const data = { path, statementMap, fnMap, branchMap, s, f, b }
        assertFits(data, { name, file: relativePath(root, path), source, recordedText })
        results.push({ data, untested: recorded.all })
      }
    }
    // When no source at all is found, the paths are wrong rather than unwanted.
    if (passedOver && !hasSource) throw passedOver
    return results
  }

  private sourceAt(path: string): string | undefined {
    if (!this.sources.has(path)) {
      const text = tryRead(path)
      this.sources.set(path, text && withoutBom(text))
    }
    return this.sources.get(path)
  }

  private notOnDisk(name: string, recordedPath: string, path: string): UserError {
    return new UserError(
      `${name} has data for ${recordedPath}, which is not on disk as ${path}. If it was recorded elsewhere, ` +
        `map its path with ${this.options.mappingOption}.`,
    )
  }
}

function entriesOf(file: string, name: string): Recorded[] {
  const remedy = 'Have its tool write several files, such as one for each package or shard, and merge them all.'
  assertReadableSize(file, name, remedy)
  const content = readJson(file, name, FORMAT, HOW_TO_GET_JSON)
  if (!isRecord(content)) throw new UserError(`${name} is not ${FORMAT}: it does not hold an object.`)
  return Object.entries(content).map(([key, value]) => {
    // A serialised `FileCoverage` object has its data one level down.
    const entry = isRecord(value) && isRecord(value.data) ? value.data : value
    const problem = shapeProblem(entry)
    if (problem) throw new UserError(`${name} is not ${FORMAT}: its entry ${JSON.stringify(key)} ${problem}.`)
    return normalized({ path: key, ...(entry as object) } as Recorded)
  })
}

async function remapped(data: Recorded, name: string): Promise<Remapped[]> {
  const map = data.inputSourceMap
  if (!map) return [data]
  if (typeof map.mappings !== 'string' || !Array.isArray(map.sources)) {
    throw new UserError(`${name} has a broken inputSourceMap for ${data.path}. Produce it again.`)
  }
  return remapRecorded(data, map)
}

/** Fills in what older tools leave out. */
function normalized(data: Recorded): Recorded {
  for (const fn of Object.values(data.fnMap)) fn.decl ??= fn.loc
  for (const branch of Object.values(data.branchMap)) {
    branch.loc ??= branch.locations[0]!
    branch.locations = branch.locations.map(arm => Object.assign({ start: {}, end: {} }, arm))
  }
  return data
}

interface Fit {
  name: string
  file: string
  source: string
  recordedText: Remapped['recordedText']
}

function assertFits(data: FileCoverageData, { name, file, source, recordedText }: Fit): void {
  const remedy = 'Record it again from the same version of the source.'
  if (recordedText && plainText(recordedText).trimEnd() !== plainText(source).trimEnd()) {
    throw new UserError(`${name} is stale: ${file} has changed since it was recorded. ${remedy}`)
  }
  const mismatch = misfit(data, source)
  if (mismatch) throw new UserError(`${name} does not fit ${file}: it has ${mismatch}. ${remedy}`)
}
