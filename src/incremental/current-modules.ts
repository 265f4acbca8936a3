import { spawnSync } from 'node:child_process'
import { readFile } from 'node:fs/promises'
import type { Vitest } from 'vitest/node'
import type { ModuleTransformer } from '../collect/module-transformer'
import type { Variant } from '../compile/variant'
import { pipelineIn, type VitePipeline } from '../host/vite-pipelines'
import type { Outline } from '../model/outline'
import { detachSourceMap } from '../remap/attached-map'
import { getOrCreate } from '../support/collections'
import { digest, realPath, slash, withoutQuery } from '../support/files'
import { moduleKey, type TestFileRecord } from './records'
import type { WorkingTree } from './working-tree'

type Place = Pick<TestFileRecord, 'project' | 'environment'>

/** Compiles the modules that records name, as a test's import would compile them today. One at a time. */
export class CurrentModules {
  private readonly variants = new Map<string, Promise<Variant | undefined>>()
  private readonly digests = new Map<string, Promise<string>>()
  private readonly root: string

  constructor(
    private readonly ctx: Vitest,
    private readonly transformer: ModuleTransformer,
    private readonly tree: WorkingTree,
  ) {
    this.root = slash(realPath(ctx.config.root))
  }

  /** Undefined when it is gone, does not compile or has no counters. `before` is an outline that is known to load. */
  variant(place: Place, id: string, before: Outline | undefined): Promise<Variant | undefined> {
    return getOrCreate(this.variants, moduleKey(place, id), () =>
      this.compile(place, id, before).catch(() => undefined),
    )
  }

  /** A virtual module's id, without the root. */
  portableId(id: string): string {
    return id.replaceAll(this.root, '\u0001')
  }

  /** Of the text that a plugin supplies. */
  virtualDigest(place: Place, id: string): Promise<string> {
    return getOrCreate(this.digests, moduleKey(place, id), async () => {
      const loaded = await this.pipelineOf(place)
        .load(id.replaceAll('\u0001', this.root))
        .catch(() => undefined)
      return digest(this.portableId(loaded?.code ?? ''))
    })
  }

  private pipelineOf({ project, environment }: Place): VitePipeline {
    return pipelineIn(this.ctx.projects.find(({ name }) => name === project)!.vite, environment)
  }

  private async compile(place: Place, name: string, before: Outline | undefined): Promise<Variant | undefined> {
    const file = slash(this.tree.pathOf(withoutQuery(name)))
    const id = file + name.slice(withoutQuery(name).length)
    if (!this.transformer.wants(id)) return undefined
    const pipeline = this.pipelineOf(place)
    const loaded = (await pipeline.load(id)) ?? detachSourceMap(await readFile(file, 'utf8'), file)
    const captured = await this.transformer.capture(id, () => pipeline.transform(id, loaded), true)
    const outline = captured?.variant.outline
    if (!outline) return undefined
    return (before && shapeOf(before) === shapeOf(outline)) || isValidModule(captured.code)
      ? captured.variant
      : undefined
  }
}

const shapeOf = ({ units, constants }: Outline): string => [...units.map(({ hash }) => hash), ...constants].join()

/** An error such as a name that is declared twice fails a module even in a function that nothing calls. */
function isValidModule(input: string): boolean {
  const env = { ...process.env, NODE_OPTIONS: '' }
  return spawnSync(process.execPath, ['--input-type=module', '--check'], { input, env }).status === 0
}
