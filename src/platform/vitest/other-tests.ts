// Type tests and benchmarks are no sources, but Vitest excludes only its ordinary tests from coverage.
import picomatch from 'picomatch'
import type { Vitest } from 'vitest/node'
import { isInside, relativePath, tryRead } from '../support/files'
import { isNegatedGlob } from '../support/globs'

const USUAL_NAME = /\.((test|spec)-d|bench|benchmark)\.[cm]?[jt]sx?$/
const IMPORTS_VITEST = /^import\b[^'"]*['"]vitest['"]/m
const SIGN_OF_TEST = /\b(tests?|specs?|types|typecheck|typetests?|bench(marks?)?|expect(Type|TypeOf)|ts-expect-error)\b/

/** `typecheck.include` may name every source, to have them all checked. Those are still sources. */
function looksLikeTest(file: string, name: string): boolean {
  const text = tryRead(file) ?? ''
  return (
    IMPORTS_VITEST.test(text) ||
    (!/^export\s(?!type\b|interface\b|\{\s*\})/m.test(text) && SIGN_OF_TEST.test(`${name} ${text}`))
  )
}

export function otherTestsIn({ projects = [] }: Vitest): (file: string) => boolean {
  const suites = projects.map(({ config: { root, dir, typecheck, benchmark } }) => {
    const patterns = [...(typecheck?.include ?? []), ...(benchmark?.include ?? [])]
    return {
      root: dir || root,
      isNamed: picomatch(
        patterns.filter(glob => !isNegatedGlob(glob)),
        { dot: true },
      ),
    }
  })
  return file =>
    USUAL_NAME.test(file) ||
    suites.some(({ root, isNamed }) => {
      const name = relativePath(root, file)
      return isInside(root, file) && isNamed(name) && looksLikeTest(file, name)
    })
}
