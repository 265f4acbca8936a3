import { describe, expect, test } from 'vitest'
import { changedLinesOf } from '../../../src/judge/patch/formatting.ts'
import { compilerFor, engines } from '../../support/instrumented.js'
import { inRepository } from '../../support/repository.js'
import { diffFiles } from '../../../src/platform/git/line-diff.ts'
import { Git } from '../../../src/platform/git/git.ts'
import { hostDirectory, mainHost } from '../../support/hosts.js'

const vue = template => `<script setup>\nconst a = 1\n</script>\n<template>\n${template}\n</template>\n`

/** By file name: the text before, the text after, and the lines that stay. */
const EDITS = {
  'indent.ts': [
    'if (a) {\n  if (b) {\n    c()\n  }\n}\n',
    'if (a) {\n    if (b) {\n        c() // why\n    }\n}\n',
    [],
  ],
  'wrap.ts': ['call(a, "b");\n', `call(\n  a,\n  'b',\n)\n`, []],
  'types.ts': [
    'function f(a, b) {\n  return a.x + g(b)\n}\n',
    'function f<T>(a: T, b?: number): string {\n  return (a as any).x! + g<T>(b satisfies unknown)\n}\n',
    [],
  ],
  'members.ts': [
    'class A {\n  size = 1\n  run() {}\n}\n',
    'class A implements B {\n  private readonly size: number = 1\n  public override run(): void {}\n}\n',
    [],
  ],
  'jsx.tsx': ['x = <p a="1">one two</p>\n', 'x = (\n  <p a="1">\n    one\n    two\n    {/* why */}\n  </p>\n)\n', []],
  'jsx-space.tsx': ['x = <p><b /> <i /></p>\n', 'x = <p><b />\n<i /></p>\n', [1, 2]],
  'jsx-text.tsx': ['x = <pre>a b</pre>\n', 'x = <pre>a  b</pre>\n', [1]],
  'one-among-many.ts': ['a()\nb(1)\nc()\n', '  a()\n  b(2)\n  c()\n', [2]],
  'string.ts': [`x = 'a b'\n`, `x = 'a  b'\n`, [1]],
  'template.ts': ['x = `a\nb\nc`\n', 'x = `a\n  b\nc`\n', [2]],
  'regex.ts': ['x = /a b/\n', 'x = /a  b/\n', [1]],
  'comment-in-a-string.ts': [`x = 'a'\n`, `x = 'a // b'\n`, [1]],
  'operators.ts': ['x = a + ++b\n', 'x = a++ + b\n', [1]],
  'operator-alone.ts': ['x = a\n  +\n  b\n', 'x = a\n  -\n  b\n', [2]],
  'line-break-ends-a-return.ts': ['function f() {\n  return a\n}\n', 'function f() {\n  return\n  a\n}\n', [3]],
  'parentheses.ts': ['x = a * b + c\n', 'x = a * (b + c)\n', [1]],
  'removed-word.ts': ['await a()\n', 'a()\n', [1]],
  'optional.ts': ['a.b()\n', 'a?.b()\n', [1]],
  'last-hole.ts': ['x = [\n  a,\n]\n', 'x = [\n  a,,\n]\n', [2]],
  'hole.ts': ['x = [a, b]\n', 'x = [a, , b]\n', [1]],
  'swapped.ts': ['open(1, 2, 3)\nshut()\n', 'shut()\nopen(1, 2, 3)\n', [2]],
  'uncommented.ts': ['// a()\nb()\n', 'a()\nb()\n', [1]],
  'enum.ts': ['enum A { B }\n', 'enum A { B = 2 }\n', [1]],
  'parameter-property.ts': ['class A { constructor(b) {} }\n', 'class A { constructor(private b) {} }\n', [1]],
  'unparsed.ts': ['a(\n', '  a(\n', [1]],
}
const VUE_EDITS = [
  ['<p :a="a+1" b="c">one {{a}}</p>', '<p\n  :a="a + 1"\n  b="c"\n>\n  one {{ a }}\n</p>', []],
  ['<p>one</p>', '<p>two</p>', [5]],
  ['<p>one</p>', '<b>one</b>', [5]],
  ['<p @click="a">one</p>', '<p @click.stop="a">one</p>', [5]],
]

describe.each(engines)('%s', engine => {
  const { parse } = compilerFor(engine)

  function kept(name, before, after) {
    return inRepository({ [name]: before }, ({ root, write }) => {
      write({ [name]: after })
      const [diff] = diffFiles(new Git(root), 'main', new Map([[`${root}/${name}`, name]])).values()
      // Vue's compiler is found from the file's folder.
      return changedLinesOf(`${hostDirectory(mainHost)}/${name}`, diff, { ignoreFormatting: true }, parse).lines
    })
  }

  test.for(Object.keys(EDITS))('%s', name => {
    const [before, after, lines] = EDITS[name]
    expect(kept(name, before, after)).toEqual(lines)
  })

  test.for(VUE_EDITS)('Vue: %s to %s', ([before, after, lines]) => {
    expect(kept('A.vue', vue(before), vue(after))).toEqual(lines)
  })
})
