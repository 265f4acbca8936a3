import picomatch from 'picomatch'

/** A project's own prose, by its path from the project's top. Markdown in any other place may be a test's fixture. */
export const isProse: (path: string) => boolean = picomatch(
  [
    '{,docs/**/,doc/**/}*.{md,rst,adoc}',
    '**/{README,CHANGELOG}.md',
    '{.github,.changeset}/**',
    'LICEN[CS]E*',
    'CODEOWNERS',
  ],
  { dot: true, nocase: true, ignore: '**/*fixture*/**' },
)
