import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { decodeAll } from '../../src/base/decode.ts'
import { PhpEvaluator } from '../../src/php/evaluator.ts'
import { codesOf, read, refusal } from '../support/inside.mjs'
import { numbered, phpIdps } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { PROGRAMS } from '../support/php-programs.mjs'
import { cli, scratch } from '../support/processes.mjs'
import { shared } from '../support/shared.mjs'

const env = { SET: 'from env', EMPTY: '' }

function evaluate(text, size = text.length) {
  const evaluator = new PhpEvaluator({ name: 'test.php', now: 0, host: { env } })
  for (let at = 0; at < text.length; at += size) evaluator.write(text.slice(at, at + size))
  return Object.fromEntries(
    [...evaluator.entries(() => true)].map(({ key, value }) => [key, value]),
  )
}

function byPhp(text) {
  const code =
    'ob_start(); $metadata = []; include "m.php"; ob_end_clean(); echo json_encode($metadata);'
  const options = {
    cwd: scratch({ 'm.php': text }),
    env: { ...process.env, ...env },
    stdio: 'pipe',
  }
  return JSON.parse(execFileSync('php', ['-d', 'variables_order=E', '-r', code], options))
}

describe.skipIf(!HAS.php)('we evaluate as PHP does', () => {
  test.each(Object.entries(PROGRAMS))('%s', (_, program) => {
    const text = `<?php\ndeclare(strict_types=1);\n${program}\n$metadata['e'] = ['v' => $v];\n?>\n`
    expect(evaluate(text)).toEqual(byPhp(text))
  })

  test('a long file, however it is cut into chunks', () => {
    const parts = Object.values(PROGRAMS).filter((program) => !program.includes('const '))
    const text = `<?php\n${numbered('e', 300)
      .map(
        (id, at) =>
          `${parts[at % parts.length]}\n$metadata['${id}'] = ['v' => $v];\n$metadata['e1']['last'] = '${id}';`,
      )
      .join('\n')}`
    const expected = byPhp(text)
    for (const size of [1, 7, 4096]) expect(evaluate(text, size)).toEqual(expected)
  })

  test('whatever var_export writes', async () => {
    const text = fc.string({
      unit: fc.constantFrom(...'ab\'"\\$\n\r\0;?>{}é😀/*#'),
      maxLength: 120,
      size: 'max',
    })
    const value = fc.letrec((tie) => ({
      any: fc.oneof(
        { maxDepth: 3 },
        text,
        fc.integer(),
        fc.boolean(),
        fc.array(tie('any')),
        fc.dictionary(text, tie('any'), { maxKeys: 3 }),
      ),
    })).any
    const cwd = scratch({ json: JSON.stringify(await fc.sample(value, { seed: 2, numRuns: 200 })) })
    const code = `foreach (json_decode(file_get_contents('json'), true) as $at => $v) echo "\\$metadata['e$at'] = ", var_export(['v' => $v], true), ";\\n";`
    const file = `<?php\n${execFileSync('php', ['-r', code], { cwd })}`
    expect(file.length).toBeGreaterThan(10_000)
    expect(evaluate(file, 1000)).toEqual(byPhp(file))
  })
})

describe.skipIf(!HAS.shared)('real files', () => {
  const names = HAS.shared ? readdirSync(shared('metadata/php')) : []
  test.each(names.filter((name) => name.endsWith('.expected.json')))('%s', (name) => {
    const expected = JSON.parse(readFileSync(shared('metadata/php', name), 'utf8'))
    const text = decodeAll(
      readFileSync(shared('metadata/php', name.replace('expected.json', 'php'))),
    )
    expect(evaluate(text, 10_000)).toEqual({ ...expected })
  })

  test('the one with a syntax error is refused at the line that PHP names', async () => {
    const file = readFileSync(
      shared(
        'metadata/php',
        names.find((name) => name.includes('syntax-error')),
      ),
    )
    expect(await refusal(file)).toMatchObject({ code: 'php-syntax', line: 86 })
  })
})

const entity = (options) =>
  `$metadata['https://a.example'] = ['SingleSignOnService' => 'https://a.example/sso', ${options}];`

describe('what cannot be evaluated', () => {
  test('is ignored in an option that we do not act on', async () => {
    const options =
      "'certData' => file_get_contents('/etc/passwd'), 'authproc' => [function () {}, App::$x]"
    const { idps } = await read(`<?php\n$k = load();\n${entity(`${options}, 'sharedkey' => $k`)}`)
    expect(idps).toHaveLength(1)
  })

  test.each([
    entity("'name' => App::name()"),
    entity("'hide.from.discovery' => `touch x`"),
    "system('touch x');",
    "if (App::isTest()) { $metadata['x'] = []; }",
    '$metadata = load();',
    "eval('1;');",
  ])('is an error with its line in %s', async (statement) => {
    expect(await refusal(`<?php\n${entity('')}\n${statement}`)).toMatchObject({
      code: 'php-unsupported',
      line: 3,
    })
  })

  test.each([
    ['while (true) {}', 'limit-steps'],
    [
      "for ($i = 0; $i < 20000; $i++) $a[] = 1; for ($i = 0; $i < 20000; $i++) { $a['q'] = 1; unset($a['q']); } $metadata['a'] = [];",
      'limit-steps',
    ],
    ["$s = 'x'; while (true) $s .= $s;", 'limit-memory'],
    [
      "$a = [1]; for ($i = 0; $i < 60; $i++) $a = [$a, $a]; $metadata['a'] = ['name' => $a];",
      'limit-steps',
    ],
    [`$a = ${'['.repeat(70)}${']'.repeat(70)};`, 'limit-nesting'],
  ])('%s is stopped', async (program, code) => {
    expect(await refusal(`<?php ${program}`)).toMatchObject({ code })
  })

  test('a syntax error has its line, also far into a file, and quotes no secret', async () => {
    const error = await refusal(`${phpIdps(numbered('a', 2000))}$a = ['b' 'TOP-SECRET'];\n`)
    expect(error).toMatchObject({ code: 'php-syntax', line: 2002 })
    expect(error.message).not.toContain('SECRET')
  })

  test.each([
    [entity(''), 'no-open-tag'],
    [`<?php /* ${entity('')} */`, 'no-entities'],
    ["<?php $metadata['a'] = 'text';", 'no-usable-entities'],
    ['<?php\n', 'no-entities'],
    ['', 'no-entities'],
  ])('a source with no entity says why: %s', async (text, code) => {
    expect(await refusal(text)).toMatchObject({ code })
  })

  test('one bad entity is skipped with a warning', async () => {
    const reading = await read(
      `${phpIdps(['a'])}$metadata['b'] = ['SingleSignOnService' => 'javascript:1'];`,
    )
    expect(reading.idps).toHaveLength(1)
    expect(codesOf(reading)).toContain('bad-entity')
    expect(reading.problems[0]).toMatchObject({ severity: 'warning', source: 'source', line: 3 })
  })
})

describe('includes', () => {
  const check = async (main, prepare) => {
    const cwd = scratch({
      'in/main.php': `<?php\n${main}`,
      'in/parts/one.php': `${phpIdps(['one'])} require_once __DIR__ . '/two.php';`,
      'in/parts/two.php': `${phpIdps(['two'])} return 'Returned';`,
      'in/parts/bad.php': '<?php\n\n$a = ;',
      'outside.php': phpIdps(['outside']),
    })
    prepare?.(cwd)
    return JSON.parse((await cli(['check', '--json', 'in/main.php'], { cwd })).stdout)
  }

  test("work inside the source's folder", async () => {
    const { idps } = await check(
      `require 'parts/one.php'; ${entity("'name' => include dirname(__FILE__) . '/parts/two.php'")}`,
    )
    expect(idps.map(({ names }) => names.en)).toEqual(['one', 'two', 'Returned'])
  })

  test('never lead out of it, by a path or by a link', async () => {
    const link = (cwd) => symlinkSync(join(cwd, 'outside.php'), join(cwd, 'in/link.php'))
    for (const path of ["'../outside.php'", "__DIR__ . '/../outside.php'", "'link.php'"]) {
      const { idps, problems } = await check(`include ${path};`, link)
      expect(idps).toEqual([])
      expect(problems).toMatchObject([{ code: 'php-include', source: 'in/main.php', line: 2 }])
    }
  })

  test('an error in one names that file, and a loop ends', async () => {
    expect((await check("require 'parts/bad.php';")).problems).toMatchObject([
      { source: 'in/parts/bad.php', line: 3 },
    ])
    expect((await check("require 'main.php';")).problems).toMatchObject([{ code: 'php-include' }])
  })
})
