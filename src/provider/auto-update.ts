import { readFileSync, statSync } from 'node:fs'
import type { CoverageMap } from 'istanbul-lib-coverage'
import MagicString from 'magic-string'
import { messageOf, UserError } from '../platform/support/errors'
import { realPath, withoutBom, writeAtomically } from '../platform/support/files'
import type { BaseProvider } from '../platform/vitest/base-provider'
import { privateFields } from '../platform/vitest/private-fields'
import { child, visit, type Node } from '../syntax/parsing/node'
import type { Parser } from '../syntax/parsing/parser'

export type UpdatingProvider = BaseProvider & {
  parseConfigModule: (path: string) => Promise<{ generate: () => { code: string } }>
}

/** `thresholds.autoUpdate`. Vitest's own code finds the thresholds in the config, and works out their new values. */
export async function raiseThresholds(
  provider: UpdatingProvider,
  coverageMap: CoverageMap,
  parse: Parser,
): Promise<void> {
  const { ctx } = provider
  privateFields<BaseProvider>(ctx, provider, ['resolveThresholds', 'updateThresholds'], 'for autoUpdate')
  const { configFile } = ctx.vite.config
  if (!configFile)
    throw new UserError(
      'coverage.thresholds.autoUpdate needs a configuration file to update. Move the thresholds into one, ' +
        'or turn it off.',
    )
  const configurationFile = await provider.parseConfigModule(configFile)
  const onUpdate = (): void => saveConfig(configFile, configurationFile.generate().code, parse)
  await provider.updateThresholds({ thresholds: provider.resolveThresholds(coverageMap), configurationFile, onUpdate })
}

/** Stores the numbers of an updated config, and keeps every other byte of the file. */
function saveConfig(path: string, updatedCode: string, parse: Parser): void {
  try {
    const target = realPath(path)
    const stored = readFileSync(target, 'utf8')
    const code = withoutBom(stored)
    const content =
      copyNumbers(code, updatedCode, parse) ?? updatedCode.replace(/\r?\n/g, /\r\n|\n|\r/.exec(code)?.[0] ?? '\n')
    writeAtomically(target, stored.slice(0, stored.length - code.length) + content, statSync(target).mode)
  } catch (error) {
    throw new UserError(
      `coverage.thresholds.autoUpdate could not update ${path}, which is unchanged: ${messageOf(error)}`,
    )
  }
}

/**
 * Copies the thresholds of `updatedCode` into `code`. Returns undefined when the update added a property, since `code`
 * has no place for that.
 */
function copyNumbers(code: string, updatedCode: string, parse: Parser): string | undefined {
  const before = thresholdValues(code, parse)
  const after = thresholdValues(updatedCode, parse)
  if (before.length !== after.length) return undefined
  const output = new MagicString(code)
  before.forEach(({ start, end }, index) => {
    const value = updatedCode.slice(after[index]!.start, after[index]!.end)
    if (!/^-?[\d.]+$/.test(value) || value === code.slice(start, end)) return
    const isShorthand = /[{,]\s*$/.test(code.slice(0, start))
    output.overwrite(start, end, isShorthand ? `${code.slice(start, end)}: ${value}` : value)
  })
  return output.toString()
}

function thresholdValues(code: string, parse: Parser): Node[] {
  const values: Node[] = []
  visit(parse(code, 'ts').root, node => {
    if (node.type !== 'Property' && node.type !== 'ObjectProperty') return
    const key = child(node, 'key')
    if (/^(lines|functions|statements|branches)$/.test(String(key.name ?? key.value))) values.push(child(node, 'value'))
  })
  return values
}
