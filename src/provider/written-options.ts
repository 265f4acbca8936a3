import { isDeepStrictEqual } from 'node:util'
import type { Vitest } from 'vitest/node'
import { isRecord } from '../platform/support/json'
import { listed } from '../platform/support/text'
import type { VitestTraits } from '../platform/vitest/version'
import { optionsFromConfig, optionsFromFlags, optionsOfProjects } from '../platform/vitest/written-config'
import { hasLimits } from '../record/model/thresholds'
import { resolveOptions } from './options'
import type { Pipeline } from './pipeline'

/** The options that are `true` or an object. */
const FLAG_OR_OBJECT_OPTIONS = ['patch', 'baseline', 'incremental'] as const

const optionIn = (options: unknown, name: string): unknown => (isRecord(options) ? options[name] : undefined)

const isBare = (value: unknown): boolean => String(value) === 'true'

/**
 * Restores flags that Vitest dropped. It cannot merge `true` with an object, so with `patch: true` in the config it
 * loses `--coverage.istanbul.patch.base`.
 */
export function withObjectFlags(merged: unknown, ctx: Vitest, traits: VitestTraits): unknown {
  return FLAG_OR_OBJECT_OPTIONS.reduce((options, name) => {
    const flags = isBare(optionIn(options, name)) && optionIn(optionsFromFlags(ctx, traits), name)
    return isRecord(flags) ? { ...(options as object), [name]: flags } : options
  }, merged)
}

/**
 * Reads the configs as the user wrote them, to restore what a bare flag replaced and to warn of misplaced options. That
 * may evaluate a config again.
 */
export async function readWrittenOptions(ctx: Vitest, pipeline: Pipeline): Promise<void> {
  const { traits, settings } = pipeline
  for (const name of FLAG_OR_OBJECT_OPTIONS) {
    // A bare `--coverage.istanbul.patch` has taken the place of the base and thresholds in the config.
    if (!settings[name] || !isBare(optionIn(optionsFromFlags(ctx, traits), name))) continue
    const written = resolveOptions({ [name]: optionIn(await optionsFromConfig(ctx, traits), name) })
    Object.assign(settings, { [name]: written[name] ?? settings[name] })
  }
  await warnOfProjectOptions(ctx, pipeline)
}

/**
 * Warns of `coverage.istanbul` in a project's config, where it has no effect. A project that only inherits the root's
 * options gets no warning.
 */
async function warnOfProjectOptions(ctx: Vitest, { traits, warnings, projectsWithGates }: Pipeline): Promise<void> {
  const projects = await optionsOfProjects(ctx, traits)
  if (!projects.length) return
  const inRoot = await optionsFromConfig(ctx, traits)
  const idle = projects.filter(([, options]) => !isPartOf(options, inRoot))
  const names = new Set(idle.map(([name]) => JSON.stringify(name)))
  if (!names.size) return
  for (const [name, options] of idle) if (hasGate(options)) projectsWithGates.add(name)
  warnings.add({
    id: 'options-have-no-effect',
    message:
      `coverage.istanbul in the config of the project ${listed([...names])} has no effect. ` +
      'Vitest reads coverage options from the root config only: move them there.',
  })
}

function hasGate(options: unknown): boolean {
  const [patch, baseline] = [optionIn(options, 'patch'), optionIn(options, 'baseline')]
  return hasLimits({ patch, baseline }) || optionIn(baseline, 'required') === true
}

function isPartOf(part: unknown, whole: unknown): boolean {
  if (!isRecord(part) || !isRecord(whole)) return isDeepStrictEqual(part, whole)
  return Object.entries(part).every(([key, value]) => isPartOf(value, whole[key]))
}
