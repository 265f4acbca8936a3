import type { RawSourceMap } from '../../compile/remap/source-map'
import { UserError } from '../../platform/support/errors'
import {
  textDigest,
  realPath,
  relativePath,
  slash,
  canonicalPathsIn,
  tryRead,
  withoutBom,
  withoutQuery,
} from '../../platform/support/files'
import { isRecord } from '../../platform/support/json'
import { readJson } from '../../platform/support/read-json'
import { assertReadableSize } from '../../platform/support/size-limit'
import { shapeProblem } from '../../record/formats/istanbul-shape'
import { isFileResult } from '../../record/formats/shapes'
import { renumberTests, type FileResult } from '../../record/model/file-result'
import { takeAppSources, type AppEntry } from '../app/app-data'
import type { AppResults } from '../app/merge/app-results'
import { damagedAppData, notesOfFile } from '../app/merge/read-notes'
import { assertFits, staleError } from './assert-fits'
import { HOW_TO_GET_JSON } from './find-inputs'
import { remapRecorded, type Remapped } from './input-source-map'
import { localPath, type PathMapping } from './path-mapping'

export interface InputOptions {
  root: string
  mappings: PathMapping[]
  /** How the user sets `mappings`, for messages. */
  mappingOption: string
  /** Whether a source belongs in the report. */
  selects?: (path: string) => boolean
}

type Recorded = AppEntry & { inputSourceMap?: RawSourceMap; all?: boolean }

const FORMAT = 'Istanbul JSON, such as coverage-final.json'

/** Reads Istanbul JSON files into results for sources on this machine. */
export class InputReader {
  private readonly sources = new Map<string, string | undefined>()

  constructor(
    private readonly options: InputOptions,
    private readonly app: AppResults,
  ) {}

  /** Returns the results of other tools. Those of `appCoverage` go to `app`. */
  async read(file: string): Promise<FileResult[]> {
    const { root, mappings, selects = () => true } = this.options
    const canonicalPath = canonicalPathsIn(root)
    const pathHere = (path: string): string => canonicalPath(slash(realPath(localPath(path, mappings, root))))
    const name = relativePath(root, file)
    const results: FileResult[] = []
    let passedOver: UserError | undefined
    let hasSource = false

    const entries = entriesOf(file, name)
    const { catalog = [], losses = [] } = notesOfFile(entries, name)
    for (const loss of losses) this.app.losses.add(loss)
    const testNumbers = catalog.map(test =>
      this.app.catalog.numberOf({ ...test, file: relativePath(root, pathHere(test.file)) }),
    )
    for (const recorded of entries) {
      const appSources = takeAppSources(recorded)
      for (const { path: recordedPath, recordedText, ...items } of await remapped(recorded, name)) {
        const { statementMap, fnMap, branchMap, s, f, b } = items
        const path = pathHere(withoutQuery(recordedPath))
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
        const fit = { name, file: relativePath(root, path), source, recordedText, hasMap: !!recorded.inputSourceMap }
        if (appSources.length) {
          const hash = textDigest(source)
          if (appSources.some(other => other.hash !== hash)) throw staleError(fit)
          const { tests, unreported } = recorded.vitestIstanbulApp ?? {}
          const result = { data, tests, unreported, part: appSources[0]!.part }
          if (!isFileResult(result)) throw damagedAppData(name)
          renumberTests(result, index => testNumbers[index])
          this.app.add(result)
        } else {
          assertFits(data, fit)
          results.push({ data, untested: recorded.all })
        }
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
