import { describe, expect } from 'vitest'
import { hosts, test } from './harness.js'
import { startRepository } from './repository.js'

/** `base` is committed on `main`, and `committed` on another branch. Then `prepare` runs, and `files` are written. */
async function setUp(create, { base, committed, prepare, files, ...options }) {
  const project = create({ ...options, files: base })
  const repository = base && startRepository(project.root)
  if (committed) {
    project.write(committed)
    repository.commit()
  }
  if (prepare) await project.tool(prepare)
  project.write(files ?? {})
  return project
}

/**
 * Runs small projects on each Vitest version. A case is the options of a `Project`, or a function that gives them for
 * a version, with the result that a user expects under `expect`. `src/**` is the coverage include.
 */
export function runCases(cases) {
  describe.concurrent.each(hosts)('%s', host => {
    test.for(Object.keys(cases))('%s', async (name, { create }) => {
      const {
        expect: expected,
        expectOn = {},
        args,
        ...options
      } = typeof cases[name] === 'function' ? cases[name](host) : cases[name]
      const {
        exit = 0,
        output = /./,
        files = {},
        keeps = [],
        missed = {},
        rows,
        ...unknown
      } = expectOn[host] ?? expected
      expect(unknown).toEqual({})
      expect(expectOn[host] ?? expected, 'A case has to expect something').not.toEqual({})

      const project = await setUp(create, { host, ...options })
      const result = await project.run(args)
      expect(result.exit, result.output).toBe(exit)
      expect(result.output).toMatch(output)
      expect(result.output).not.toMatch(/mixed versions/i)
      for (const [file, summary] of Object.entries(files)) expect(project.coverage()[file]).toMatchObject(summary)
      for (const [file, lines] of Object.entries(missed))
        expect(project.json('coverage/patch.json').files[file].uncoveredLines).toEqual(lines)
      if (rows) expect(Object.keys(project.coverage())).toEqual(rows)
      expect(keeps.filter(file => project.exists(file))).toEqual(keeps)
    })
  })
}
