// Finds which test files can run a mutated source, without running any. When unsure, a file can.
import { basename, posix, resolve } from 'node:path'
import { resolveModulePath } from 'exsolve'
import { globSync } from 'tinyglobby'
import type { TestProject, TestSpecification, Vite } from 'vitest/node'
import { readText } from '../../measure/trace/file-states'
import { scanForUntraceableUse } from '../../measure/trace/untraceable-use'
import { getOrCreate, groupBy } from '../../platform/support/collections'
import { isInstalled, realPath, slash } from '../../platform/support/files'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import { isCodeFile } from '../../syntax/parsing/original'
import type { Imports } from '../protocol'

const STARTS_PROCESS = /child_process|worker_threads|spawn|Worker\(/
const PROCESS_LIBRARY = /['"](node:)?(cluster|execa|tinyexec|zx|shelljs|node-pty|piscina|tinypool|workerpool)['"/]/
const LOADS_BY_CALL = /\brequire\s*[(.]|createRequire|import(Actual|Mock)|\bimport\(\s*`|autoload|\bjiti\b/
/** Comments often name files. Only whole lines are dropped, since a glob in a string may look like a comment. */
const COMMENT_LINE = /^[ \t]*(\/\/.*|(\/\*\*?|\*) ((?!\*\/).)*(\*\/)?)$/gm
const PACKAGE_IMPORT = /(?<=\b(from|import)\s*\(?\s*['"])[@\w][^'"\n:]*(?=['"])/g
const OF_VITEST = /\/node_modules\/@?vitest\//
const OWN_ENVIRONMENT = /@(?:vitest|jest)-environment\s+([\w-]+)/

export async function importsOfTests(specs: TestSpecification[], sources: string[]): Promise<Imports[]> {
  const found = new Map<TestSpecification, Imports>()
  for (const [project, ofProject] of groupBy(specs, ({ project }) => project)) {
    for (const [environment, own] of groupBy(ofProject, environmentOf)) {
      const graph = new ImportGraph(project, environment, sources)
      const shared = await graph.addFiles(setUpFilesOf(project))
      const roots = await Promise.all(own.map(({ moduleId }) => graph.addFiles([moduleId])))
      const importsOf = graph.finish()
      own.forEach((spec, index) => found.set(spec, importsOf([...shared, ...roots[index]!])))
    }
  }
  return specs.map(spec => found.get(spec)!)
}

function environmentOf({ project: { config }, moduleId }: TestSpecification): string {
  const name = OWN_ENVIRONMENT.exec(readText(moduleId) ?? '')?.[1] ?? config.environment
  return /^(jsdom|happy-dom)$/.test(name) && !config.browser.enabled ? 'client' : 'ssr'
}

/** The files that run for every test file of a project. */
function setUpFilesOf({ config, vitest }: TestProject): string[] {
  const { root, setupFiles, globalSetup, snapshotSerializers, environment, runner, diff, snapshotEnvironment } = config
  const named = [
    setupFiles,
    globalSetup,
    vitest.config.globalSetup,
    snapshotSerializers,
    runner,
    diff,
    snapshotEnvironment,
  ]
  return [...named.flat(), environment.includes('/') ? resolve(root, environment) : undefined].filter(
    (file): file is string => typeof file === 'string' && !isInstalled(file),
  )
}

type ModuleNode = Pick<Vite.EnvironmentModuleNode, 'url' | 'file' | 'importedModules'>

/** The modules are known by their URLs. Vite keeps what it compiles here for the runs. */
class ImportGraph {
  private readonly importers = new Map<string, string[]>()
  private readonly withSource = new Map<string, string[]>()
  private readonly unsure: string[] = []
  private readonly broken: string[] = []
  private readonly sources: Map<string, string>
  /** Finds the name of a source or of any script outside an import, as in a path for a loader or a command. */
  private readonly namesSource: RegExp
  private readonly processLibraries = new Map<string, boolean>()
  private mocks: string[] | undefined

  constructor(
    private readonly project: TestProject,
    private readonly environment: string,
    sources: string[],
  ) {
    this.sources = new Map(sources.map(path => [slash(realPath(path)), path]))
    const names = sources.map(path => basename(path).replace(/\W/g, '\\$&')).join('|')
    this.namesSource = new RegExp(
      `(${names}|\\w\\.[cm]?[jt]s)['"\`](?<!(from|import|[mM]ock)\\s*\\(?\\s*['"][^'"\\n]*['"])`,
    )
  }

  /** Adds files and all that they import, and returns their URLs. */
  addFiles(files: string[], importer?: string): Promise<string[]> {
    const { root } = this.project.vite.config
    // Vite keeps the first URL that it sees of a module, and Vitest looks for it under this one.
    const urlOf = (file: string): string =>
      file.startsWith(`${root}/`) ? file.slice(root.length) : posix.join('/@fs', file)
    return this.add(files.map(urlOf), importer)
  }

  private async add(urls: string[], importer?: string): Promise<string[]> {
    const added = urls.filter(url => !this.importers.has(url))
    for (const url of urls) getOrCreate(this.importers, url, () => []).push(importer ?? url)
    await Promise.all(added.map(url => this.visit(url).catch(() => this.broken.push(url))))
    return urls
  }

  /** Returns a function that tells what some of the added modules lead to. */
  finish(): (roots: string[]) => Imports {
    const [unsure, broken] = [this.leadingTo(this.unsure), this.leadingTo(this.broken)]
    const bySource = Array.from(this.withSource, ([path, urls]) => ({ path, reaching: this.leadingTo(urls) }))
    return roots => ({
      sources: bySource.flatMap(({ path, reaching }) => (roots.some(url => reaching.has(url)) ? path : [])),
      mayLoadMore: roots.some(url => unsure.has(url)),
      isBroken: roots.some(url => broken.has(url)),
    })
  }

  private leadingTo(urls: string[]): Set<string> {
    const all = new Set(urls)
    for (const url of all) for (const importer of this.importers.get(url)!) all.add(importer)
    return all
  }

  private async visit(url: string): Promise<void> {
    const { file, importedModules } = await this.compile(url)
    if (file?.startsWith(OWN_DIRECTORY)) return
    const source = file && this.sources.get(slash(realPath(file)))
    if (source) getOrCreate(this.withSource, source, () => []).push(url)
    const imported = [...importedModules].flatMap(node => (this.isCompiledByVite(node) ? node.url : []))
    if (!file || !isCodeFile(file) || isInstalled(file)) return void (await this.add(imported, url))

    const { root } = this.project.config
    const [text, { hasComputedImport, hasMock }] = [
      readText(file)?.replace(COMMENT_LINE, '') ?? '',
      scanForUntraceableUse(file, root),
    ]
    if (
      hasComputedImport ||
      text.match(PACKAGE_IMPORT)?.some(name => this.isProcessLibrary(name, file)) ||
      [STARTS_PROCESS, PROCESS_LIBRARY, LOADS_BY_CALL, this.namesSource].some(sign => sign.test(text))
    )
      this.unsure.push(url)
    const search = { cwd: root, absolute: true, ignore: ['**/node_modules/**'] }
    const mocks = hasMock ? (this.mocks ??= globSync('**/__mocks__/**', search).filter(isCodeFile)) : []
    await Promise.all([this.add(imported, url), this.addFiles(mocks, url)])
  }

  /** Whether an installed package's entry shows that it starts processes. */
  private isProcessLibrary(specifier: string, importer: string): boolean {
    // Vitest 3 leaves installed packages out of the module graph.
    const file = resolveModulePath(specifier, { from: importer, try: true })
    if (!file || !isInstalled(file) || OF_VITEST.test(slash(file))) return false
    return getOrCreate(this.processLibraries, file, () => {
      const text = readText(file) ?? ''
      return /['"](node:)?(child_process|worker_threads)['"]/.test(text) || PROCESS_LIBRARY.test(text)
    })
  }

  private isCompiledByVite({ file }: ModuleNode): boolean {
    if (!file || !isInstalled(file)) return true
    const { inline = [] } = this.project.config.server?.deps ?? {}
    const isNamed = (name: string | RegExp): boolean =>
      typeof name === 'string' ? file.includes(`/node_modules/${name}`) : name.test(file)
    return !OF_VITEST.test(file) && (inline === true || inline.some(isNamed))
  }

  private async compile(url: string): Promise<ModuleNode> {
    const { vite } = this.project
    const ssr = this.environment === 'ssr'
    // Vite 5 has no environments.
    const server = (vite.environments?.[this.environment] ?? vite) as Pick<
      typeof vite,
      'transformRequest' | 'moduleGraph'
    >
    const plain = url.replace(/^\/@id\//, '').replace('__x00__', '\0')
    await server.transformRequest(plain, vite.environments ? undefined : { ssr })
    return (await server.moduleGraph.getModuleByUrl(plain, ssr)) as unknown as ModuleNode
  }
}
