import { spawnSync } from 'node:child_process'
import { dirname, isAbsolute } from 'node:path'
import type { Vitest } from 'vitest/node'
import type { Variant } from '../../compile/module/variant'
import { haveOneShape, type Outline } from '../../compile/outline/outline'
import { getOrCreate } from '../../platform/support/collections'
import { digest, isInstalled, realPath, slash, withoutQuery } from '../../platform/support/files'
import { pipelineIn, type VitePipeline } from '../../platform/vitest/vite-pipelines'
import { importsInCode, type Import } from '../../syntax/parsing/imports'
import { loadModule } from '../transform/load-module'
import type { ModuleTransformer } from '../transform/module-transformer'
import { moduleKey, type CompileTarget } from './records'
import type { WorkingTree } from './working-tree'

/** A module without counters, as the plugins leave it. */
export interface CompiledModule {
  digest: string
  imports: Import[]
}

/** Where an import leads. */
export interface Resolution {
  /** The name of the module that the import finds, or an empty string if it finds none. */
  module: string
  /** The folder of the installed package that the import names, if it names one. */
  package?: string
}

/** This character starts the name of a module that has no file. The next one stands for the root in such a name. */
const VIRTUAL = '\u0002'
const ROOT = '\u0001'

/**
 * Compiles the modules that records name, and resolves their imports, as a test would today. The results show what
 * plugins, configs and new files do to a module, whichever files they read for it.
 */
export class CurrentModules {
  private readonly variants = new Map<string, Promise<Variant | undefined>>()
  private readonly modules = new Map<string, Promise<CompiledModule | undefined>>()
  private readonly resolutions = new Map<string, Promise<Map<string, Resolution>>>()
  private readonly root: string

  constructor(
    private readonly ctx: Vitest,
    private readonly transformer: ModuleTransformer,
    private readonly tree: WorkingTree,
  ) {
    this.root = slash(realPath(ctx.config.root))
  }

  /** What records call a module: its id, free of absolute paths. */
  nameOf(id: string, hasFile = isAbsolute(id)): string {
    const file = withoutQuery(id)
    return hasFile ? this.tree.nameOf(file) + id.slice(file.length) : VIRTUAL + id.replaceAll(this.root, ROOT)
  }

  describe(name: string): string {
    if (!name.startsWith(VIRTUAL)) return withoutQuery(name)
    return `the module ${name.slice(VIRTUAL.length).replaceAll(`${ROOT}/`, '').replace('\0', '')}`
  }

  /**
   * Compiles a module with counters. Returns undefined when it is gone, does not compile or no longer gets counters.
   * `before` is its recorded outline: if the new one is the same, its syntax needs no check.
   */
  counted(compiledIn: CompileTarget, name: string, before: Outline): Promise<Variant | undefined> {
    return getOrCreate(this.variants, moduleKey(compiledIn, name), () =>
      this.compileCounted(compiledIn, this.idOf(name), before).catch(() => undefined),
    )
  }

  /** Compiles a module that has no counters. Returns undefined when it is gone or does not compile. */
  uncounted(compiledIn: CompileTarget, name: string): Promise<CompiledModule | undefined> {
    return getOrCreate(this.modules, moduleKey(compiledIn, name), () =>
      this.compileUncounted(compiledIn, name).catch(() => undefined),
    )
  }

  /** Resolves a module's imports. The keys of the result are the specifiers. */
  resolve(compiledIn: CompileTarget, name: string, imports: Import[]): Promise<Map<string, Resolution>> {
    const specifiers = [...new Set(imports.map(({ specifier }) => specifier))]
    return getOrCreate(this.resolutions, moduleKey(compiledIn, [name, ...specifiers].join('\0')), async () => {
      const importer = this.idOf(name)
      const folder = name.startsWith(VIRTUAL) ? this.root : dirname(withoutQuery(importer))
      const pipeline = this.pipelineOf(compiledIn)
      const entries = specifiers.map(async (specifier): Promise<[string, Resolution]> => {
        const id = await pipeline.resolve(specifier, importer).catch(() => undefined)
        const installed = this.tree.packages.find(specifier, folder)
        const resolution = {
          module: id ? this.nameOf(id) : '',
          ...(installed && isInstalled(installed) && { package: installed }),
        }
        return [this.portable(specifier), resolution]
      })
      return new Map(await Promise.all(entries))
    })
  }

  /** Replaces the checkout's absolute paths in a text, so that the text is the same in another checkout. */
  private portable(text: string): string {
    return text.replaceAll(this.root, ROOT).replaceAll(slash(this.tree.top), `${ROOT}top`)
  }

  idOf(name: string): string {
    if (name.startsWith(VIRTUAL)) return name.slice(VIRTUAL.length).replaceAll(ROOT, this.root)
    const file = withoutQuery(name)
    return slash(this.tree.pathOf(file)) + name.slice(file.length)
  }

  pipelineOf({ project, environment }: CompileTarget): VitePipeline {
    return pipelineIn(this.ctx.projects.find(({ name }) => name === project)!.vite, environment)
  }

  private async compileCounted(compiledIn: CompileTarget, id: string, before: Outline): Promise<Variant | undefined> {
    if (!this.transformer.wants(id)) return undefined
    const pipeline = this.pipelineOf(compiledIn)
    const loaded = await loadModule(pipeline, id)
    const captured = await this.transformer.capture(id, () => pipeline.transform(id, loaded), true)
    const outline = captured?.variant.outline
    if (!outline) return undefined
    return haveOneShape(before, outline) || isValidModule(captured.code) ? captured.variant : undefined
  }

  /** A module that no plugin supplies and that is named by no path is one of Node's own. Its code counts as empty. */
  private async compileUncounted(compiledIn: CompileTarget, name: string): Promise<CompiledModule> {
    const [id, pipeline] = [this.idOf(name), this.pipelineOf(compiledIn)]
    const loaded = name.startsWith(VIRTUAL) ? await pipeline.load(id) : await loadModule(pipeline, id)
    if (!loaded && isAbsolute(id) && !id.startsWith('/@')) throw new Error(`${id} is gone`)
    const { code } = loaded ? await pipeline.transform(id, loaded) : { code: '' }
    return { digest: digest(this.portable(code)), imports: importsInCode(code) }
  }
}

/**
 * Has V8 check a module's syntax. An early error, such as a name that is declared twice, fails the module even in a
 * function that nothing calls.
 */
function isValidModule(input: string): boolean {
  const env = { ...process.env, NODE_OPTIONS: '' }
  return spawnSync(process.execPath, ['--input-type=module', '--check'], { input, env }).status === 0
}
