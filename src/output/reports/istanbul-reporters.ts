import type { CoverageMap } from 'istanbul-lib-coverage'
import type * as LibReport from 'istanbul-lib-report'
import { UserError } from '../../platform/support/errors'
import { Progress } from '../../platform/support/progress'
import { guardDisk } from '../directory/disk-faults'
import { bufferedWriter, type ContentWriter, type FileWriter } from './buffered-writer'
import { escapeHtmlReporter, escapingXmlWriter, readSource } from './escaping'
import { adaptForReaders } from './other-readers'
import type { ReportLibrary } from './report-library'
import { isIstanbulReporter, resolveCustomReporter, writesFiles, type ReporterEntry } from './reporter-names'

export interface ReportSettings {
  root: string
  directory: string
  library: ReportLibrary
  skipFull?: boolean
  watermarks?: Partial<LibReport.Watermarks>
}

interface Reporter {
  execute: (context: LibReport.Context) => unknown
  onDetail?: (...args: unknown[]) => void
}

interface Writers {
  writer: FileWriter
  getXMLWriter: (content: ContentWriter) => LibReport.XmlWriter
}

/** Returns a function that runs one of the library's reporters, or a custom one, on the map. */
export function istanbulReporters(
  coverageMap: CoverageMap,
  settings: ReportSettings,
): (entry: ReporterEntry) => Promise<void> {
  const { root, directory, library, skipFull, watermarks } = settings
  const createContext = () =>
    library.createContext({
      dir: directory,
      coverageMap,
      watermarks,
      sourceFinder: readSource,
    })
  const sharedContext = createContext()

  return async entry => {
    const [name] = entry
    // html-spa gets a context of its own. Other reporters change the paths in theirs, which would put its index in
    // another folder than its scripts.
    const context = name === 'html-spa' ? createContext() : sharedContext
    const options = { skipFull, projectRoot: root, ...entry[1] }
    if (!isIstanbulReporter(name)) {
      const reporter = await loadCustomReporter(name, root, options)
      return void (await guardDisk(directory, () => reporter.execute(context)))
    }

    const reporter = library.create(name, options) as Reporter
    escapeHtmlReporter(name, reporter, options)
    adaptForReaders(name, reporter)
    const writers = context as unknown as Writers
    const xmlWriter = (content: ContentWriter): LibReport.XmlWriter =>
      escapingXmlWriter(writers.getXMLWriter(content), name === 'cobertura' ? ['name'] : [])
    const safeContext = Object.create(context, {
      writer: { value: bufferedWriter(writers.writer, directory) },
      getXMLWriter: { value: xmlWriter },
    }) as LibReport.Context
    const progress = new Progress()
    const total = coverageMap.files().length
    let done = 0
    if (writesFiles(entry))
      afterEachFile(reporter, () => progress.show(`Writing the ${name} report`, `${++done}/${total}`))
    guardDisk(directory, () => reporter.execute(safeContext))
    progress.clear()
  }
}

function afterEachFile(reporter: Reporter, action: () => void): void {
  const onDetail = reporter.onDetail?.bind(reporter)
  reporter.onDetail = (...args) => {
    onDetail?.(...args)
    action()
  }
}

async function loadCustomReporter(name: string, root: string, options: object): Promise<Reporter> {
  const { default: exported } = (await import(/* @vite-ignore */ resolveCustomReporter(name, root))) as {
    default?: { default?: unknown }
  }
  // CommonJS that was compiled from an ES module has its class one level deeper.
  const Constructor = typeof exported === 'function' ? exported : exported?.default
  if (typeof Constructor !== 'function')
    throw new UserError(
      `The coverage reporter ${JSON.stringify(name)} must have a class as its default export or module.exports.`,
    )
  return new (Constructor as new (options: object) => Reporter)(options)
}
