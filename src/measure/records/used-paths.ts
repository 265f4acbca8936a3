// Finds all that a run's tests used, apart from the measured sources.
import { existsSync } from 'node:fs'
import type { Vitest } from 'vitest/node'
import { isInside, isInstalled, realPath, relativePath, slash } from '../../platform/support/files'
import { canonicalPathsIn, textDigest, topFolderOf, withoutQuery } from '../../platform/support/files'
import { aroundGlobalSetup } from '../../platform/vitest/global-setup'
import { configFilesOf } from '../../platform/vitest/project-config'
import type { RecordOrigin, UsedPath } from '../../record/formats/format'
import { isCodeFile } from '../../syntax/parsing/original'
import { readText, statsOf } from '../trace/file-states'
import type { UsedPaths } from '../trace/in-worker'
import { InstalledPackages, packageAround } from '../trace/installed-packages'
import { filesInGraphs, isLoadedByNode, modulesAmong } from '../trace/loaded-modules'
import { NodeImports } from '../trace/node-imports'
import { traceGlobalSetup, traceWorkers } from '../trace/tracing'
import { scanForUntraceableUse } from '../trace/untraceable-use'
import { manifestDigest, manifestsOf, outerTestFolders, sourcesOfBuilds, tsconfigsOf } from './unseen-uses'

const KINDS = ['loaded', 'read', 'probed', 'examined', 'listed', 'searched', 'copied', 'named', 'commands'] as const

export class PathTracer {
  private readonly seen = Object.fromEntries(KINDS.map(kind => [kind, new Set<string>()]))

  /** Make it before the run's `globalSetup`. */
  constructor(private readonly ctx: Vitest) {
    for (const project of ctx.projects) traceWorkers(project, false)
    aroundGlobalSetup(ctx, async (_, setUp) => this.receive((await traceGlobalSetup(ctx, setUp)) ?? {}))
  }

  receive(trace: UsedPaths): void {
    for (const kind of KINDS) for (const path of trace[kind] ?? []) this.seen[kind]!.add(path)
  }

  /** `hashed` are the files whose hash the record has anyway. */
  report(hashed: Set<string>): Pick<RecordOrigin, 'used' | 'startsProcess' | 'installed'> {
    const { root } = this.ctx.config
    const [top, realRoot, canonicalPath] = [topFolderOf(root), realPath(root), canonicalPathsIn(root)]
    const seen = (...kinds: (typeof KINDS)[number][]): string[] => kinds.flatMap(kind => [...this.seen[kind]!])
    const isOwn = (path: string): boolean => isInside(top, path) && !isInstalled(relativePath(top, path))
    const own = (paths: string[]): string[] =>
      [
        ...new Set(
          [...new Set(paths)]
            .flatMap(path => [path, realPath(path)])
            .filter(isOwn)
            .map(slash),
        ),
      ].sort()

    const projects = [...new Set([this.ctx.getRootProject(), ...this.ctx.projects])]
    const loaded = modulesAmong(seen('loaded')).withFile.map(withoutQuery)
    const modules = own([...loaded, ...modulesAmong(projects.flatMap(filesInGraphs)).withFile])
    const named = own(seen('named')).filter(path => existsSync(path) && !isInside(path, realRoot))
    const packages = new InstalledPackages()
    const byNode = new NodeImports(packages).from([
      ...projects.flatMap(configFilesOf),
      ...own(loaded).filter(file => projects.every(project => isLoadedByNode(project, file))),
      ...own(seen('read')),
      ...named,
    ])
    const globbed = modules.flatMap(file => scanForUntraceableUse(file, root).searched)
    const code = own([...modules, ...byNode.files.filter(isCodeFile)])
    const read = own([...code, ...byNode.files, ...tsconfigsOf(modules), ...sourcesOfBuilds(code, root)]).map(
      canonicalPath,
    )
    const usedAs = (paths: string[], usedAs?: UsedPath['usedAs']): UsedPath[] =>
      own(paths).map(file => ({ file: canonicalPath(file), usedAs }))
    const used = [
      ...read.flatMap(file => (hashed.has(file) ? [] : { file, hash: hashAtStart(file) })),
      ...usedAs(seen('probed', 'examined').filter(path => !statsOf(path)?.isDirectory())),
      ...usedAs([...seen('listed', 'searched'), ...globbed, ...projects.flatMap(outerTestFolders)], 'entries'),
      ...usedAs(manifestsOf(code), 'manifest').map(one => ({ ...one, hash: manifestDigest(one.file) })),
      ...usedAs(seen('copied'), 'contents'),
      ...usedAs(named, 'command'),
    ]

    const folders = [...loaded, ...seen('read'), ...byNode.packages].flatMap(path => packageAround(path) ?? [])
    const names = [...new Set(folders.map(folder => folder.split('/node_modules/').at(-1)!))].sort()
    const versions = packages.versionsFor(realRoot, top, names)
    return { used, startsProcess: seen('commands').length > 0, installed: { names, versions } }
  }
}

/** A file that was written since Vitest started is taken to be the tests' own output. */
function hashAtStart(file: string): string | undefined {
  const text = (statsOf(file)?.ctimeMs ?? Infinity) < performance.timeOrigin ? readText(file) : undefined
  return text === undefined ? undefined : textDigest(text)
}
