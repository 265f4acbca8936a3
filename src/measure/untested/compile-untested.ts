import { queryOf, type Variant } from '../../compile/module/variant'
import { realPath, withoutQuery } from '../../platform/support/files'
import { hasOddName, standInName } from '../../platform/vitest/odd-names'
import { vitestNode } from '../../platform/vitest/running-vitest'
import type { VitePipeline } from '../../platform/vitest/vite-pipelines'
import { isEmptyLayout } from '../../record/model/layout'
import { importsInCode } from '../../syntax/parsing/imports'
import { isCodeFile, isScriptFile } from '../../syntax/parsing/original'
import { loadModule } from '../transform/load-module'
import type { ModuleTransformer } from '../transform/module-transformer'

/** Upstream compiles an untested file with a query, so the plugins that would split it leave it whole. */
const WHOLE_FILE_QUERY = '?untested'

const NO_COMPILER = 'no project has a plugin that compiles it'

/**
 * Compiles a file as a test's import of it would, in the first project that can. Returns a variant for the file, and
 * one for each part that a plugin splits off. Returns none for a file that is not code. A script is compiled unsplit
 * where that is possible, unless tests have loaded some of its parts.
 */
export async function compileUntested(
  file: string,
  pipelines: VitePipeline[],
  transformer: ModuleTransformer,
  isPartlyLoaded: boolean,
): Promise<Variant[]> {
  const faults: unknown[] = []
  let emptied: Variant[] | undefined
  for (const pipeline of pipelines) {
    try {
      const variants = await compileWith(pipeline, file, transformer, isPartlyLoaded)
      if (!variants) continue
      // A plugin may put an empty stub in a module's place, as for server code in a browser project. If the file has
      // code, the other projects are tried too.
      if (variants.some(({ layout }) => !isEmptyLayout(layout)) || pipelines.length === 1) return variants
      if (!emptied && !transformer.hasCountedCode(file)) return variants
      emptied ??= variants
    } catch (error) {
      if (isCodeFile(file) || isFromUsersPlugin(error)) faults.push(error)
    }
  }
  if (emptied) return emptied
  // Vite does not compile `.cts` files, but Node runs them, so they are counted as they are written.
  const asWritten = file.endsWith('.cts') && transformer.asWritten(file)
  if (asWritten) return [asWritten]
  // An error from one of the user's plugins is preferred. A project that lacks the plugin fails too, but only with a
  // syntax error.
  if (faults.length) throw faults.find(isFromUsersPlugin) ?? faults[0]
  if (isCodeFile(file)) throw new Error(NO_COMPILER)
  return []
}

/**
 * Whether an error came from a plugin of the user's. Vite's own plugins fail on some text and data files, which does
 * not show that they are code.
 */
function isFromUsersPlugin(error: unknown): boolean {
  const { plugin = 'vite:' } = (error ?? {}) as { plugin?: string }
  return !/^(vite:(?!vue)|vitest:|builtin:)/.test(plugin)
}

async function compileWith(
  pipeline: VitePipeline,
  file: string,
  transformer: ModuleTransformer,
  isPartlyLoaded: boolean,
): Promise<Variant[] | undefined> {
  async function compile(id: string) {
    const loaded = await loadModule(pipeline, id)
    const captured = await transformer.capture(id, () => pipeline.transform(id, loaded))
    // A file that is not a script counts only if a plugin changed it. Otherwise its markup could be parsed as JSX.
    return isScriptFile(file) || captured?.code !== loaded.code || loaded.isFromPlugin ? captured : undefined
  }

  /**
   * Resolves a specifier, and returns the id if it is this same file, perhaps with a query. A resolver may redirect it
   * to another file, and this one still needs a row of its own.
   */
  async function ownId(specifier: string, importer?: string): Promise<string | undefined> {
    const id = await pipeline.resolve(specifier, importer)
    return id !== undefined && realPath(withoutQuery(id)) === realPath(file) ? id : undefined
  }

  const main = await compile(hasOddName(file) ? standInName(file) : ((await ownId(file)) ?? file))
  if (!main) return undefined
  if (main.variant.parts?.length && isScriptFile(file) && !isPartlyLoaded) {
    const whole = await compile(standInName(file) + WHOLE_FILE_QUERY).catch(() => undefined)
    if (whole && !whole.variant.parts?.length) return [whole.variant]
  }
  const variants = [main.variant]
  const seen = new Set<string>()
  for (const { parts = [] } of variants) {
    for (const specifier of parts.filter(part => !vitestNode.isCSSRequest(part) && !seen.has(queryOf(part)))) {
      seen.add(queryOf(specifier))
      const id = hasOddName(file) ? specifier : await ownId(specifier, file)
      const part = id === undefined ? undefined : await compile(id)
      if (part) variants.push(part.variant)
    }
  }
  for (const specifier of isScriptFile(file) ? [] : externalTemplatesOf(main.code)) {
    const id = await pipeline.resolve(specifier, file)
    const template = id !== undefined && transformer.wants(id) ? await compile(id) : undefined
    if (template) variants.push(template.variant)
  }
  return variants
}

/** A file that a Vue component names in `<template src>` is code only as a part of that component. */
function externalTemplatesOf(code: string): string[] {
  const imports = code.includes('type=template') ? importsInCode(code) : []
  return imports.flatMap(({ specifier }) => (/[?&]type=template&(.*&)?src=/.test(specifier) ? [specifier] : []))
}
