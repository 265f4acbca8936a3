import type { Node } from './node'

const GUARD = /if +\(import\.meta\.vitest\)/y

/** Vitest runs a source as a test file too if it has these words. */
export const hasInSourceTests = (text: string | undefined): boolean => !!text?.includes('import.meta.vitest')

export function isInSourceTest(text: string, node: Node): boolean {
  GUARD.lastIndex = node.start
  return node.type === 'IfStatement' && GUARD.test(text)
}
