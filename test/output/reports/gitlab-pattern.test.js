import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { signProject, test } from '../../support/harness.js'
import { repository } from '../../support/hosts.js'
import { startRepository } from '../../support/repository.js'

const [, gitLabPattern] = /coverage: '\/(.*)\/'/.exec(readFileSync(join(repository, 'docs/patch.md'), 'utf8'))

test.for([{}, { NO_COLOR: undefined, FORCE_COLOR: '1' }])(
  "GitLab's pattern finds the total of lines, and nothing else, with %j",
  async (env, { create }) => {
    const project = create({ coverage: { reporter: ['text-summary'], istanbul: { patch: { base: 'main' } } } })
    startRepository(project.root)
    project.write(signProject)
    const { stdout } = await project.run([], { env })
    expect(stdout.includes('\x1b[')).toBe('FORCE_COLOR' in env)
    expect(stdout.split('\n').flatMap(line => new RegExp(gitLabPattern).exec(line)?.[1] ?? [])).toEqual(['66.66'])
  },
)
