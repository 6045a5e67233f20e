// Seeded programs, run here and by PHP. PHP_PROGRAMS sets how many.

import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { InputError } from '../../src/base/errors.ts'
import { PhpEvaluator } from '../../src/php/evaluator.ts'
import { read, refusal } from '../support/inside.mjs'
import { phpIdps } from '../support/metadata.mjs'
import { HAS } from '../support/needs.mjs'
import { cli, scratch } from '../support/processes.mjs'

let seed = 1
function pick(items) {
  seed = (seed * 48271) % 2147483647
  return items[seed % items.length]
}
const operand = () =>
  pick(['', '', '', '!', '- ', '(int) ']) +
  pick(['1', '2', '0', "'3'", '$i', '$i++', 'null', '(1 + 2)'])
const operator = () => pick('. . + - * % && || ?? ?: == < === and or xor'.split(' '))
const chain = () => `${operand()} ${operator()} ${operand()} ${operator()} ${operand()}`
const text = () => pick(["''", "'/srv/app/'", "'a//b'", "' é A'", "'/'", "'12'", "'YQ=='"])
const number = () => pick([0, 1, 2, -1, -7])
const list = () => pick(['[]', "[0, 'a', '', 'b']", "['k' => 1, 3 => '12']"])
const numeric = () =>
  pick(['1', '1.0', '0.5', '7', "'1e1'", "' 1'", "'1.50'", "'10'", "'Infinity'", '1e15', 'true'])
const SHAPES = [
  () => `$v = ${numeric()} ${pick('. + / % ** == === <=>'.split(' '))} ${numeric()};`,
  () => `$v = [range(${number()}, ${number()}), str_replace(${text()}, ${text()}, ${text()})];`,
  () =>
    `$v = [strpos(${text()}, ${text()}, ${number()}), substr(${text()}, ${number()}, ${number()})];`,
  () => `$v = (${chain()});`,
  () => `$v = ${chain()};`,
  () => `$v = ${chain().replaceAll('?:', '??')} ? ${operand()} : ${operand()};`,
  () => `$v['k' . ${pick(['$i', '$i++'])}] ${pick(['=', '.=', '??='])} ${operand()};`,
  () => `$v = match (${operand()}) { 1, 2 => 'a', default => 'd' };`,
  () =>
    `$v = ${pick('trim ltrim rtrim strtolower strtoupper ucfirst strlen rawurlencode urlencode base64_encode base64_decode basename dirname intval strval boolval is_array is_string is_null'.split(' '))}(${text()});`,
  () =>
    `$v = ${pick('trim str_contains str_starts_with str_ends_with strpos explode basename'.split(' '))}(${text()}, ${text()});`,
  () => `$v = ${pick(['substr', 'dirname', 'str_repeat'])}(${text()}, ${number()});`,
  () => `$v = sprintf('%05d %6s', ${number()}, ${text()});`,
  () => `$v = ${pick(['count', 'array_keys', 'array_values', 'array_filter'])}(${list()});`,
  () =>
    `$v = ${pick(['array_merge', 'array_replace', 'array_replace_recursive'])}(${list()}, ${list()});`,
  () => `$v = ${pick(['implode', 'in_array', 'array_key_exists'])}(${text()}, ${list()});`,
  () => `$v = [1, 2]; foreach ($v as &$r) $r++; ${pick(['', 'unset($r);'])} $r = 9;`,
  () => `$s = ${text()}; ${pick(['$s++; $v = $s;', '$v = [&$s]; $s = 1;', '$v = &$s; $s = 1;'])}`,
]
const RUN = `foreach (json_decode(stream_get_contents(STDIN)) as $p) {
  try { echo json_encode([(function () use ($p) { eval($p); return $v; })()]) ?: 'null', "\\n"; }
  catch (Throwable) { echo "null\\n"; } }`

test.skipIf(!HAS.php)(
  'a program that PHP runs gives its value or a refusal with the line',
  () => {
    const length = Number(process.env.PHP_PROGRAMS ?? 1500)
    const programs = Array.from({ length }, () => `$i = 1; ${pick(SHAPES)()}`)
    const answers = execFileSync('php', ['-d', 'error_reporting=0', '-r', RUN], {
      input: JSON.stringify(programs),
    })
      .toString()
      .split('\n')
    const wrong = []
    let [refused, invalid] = [0, 0]
    programs.forEach((program, at) => {
      const expected = JSON.stringify(JSON.parse(answers[at]))
      if (expected === 'null') invalid++
      try {
        const evaluator = new PhpEvaluator({ name: 'test.php', now: 0 })
        evaluator.write(`<?php ${program} $metadata['e'] = [$v];`)
        const seen = JSON.stringify([...evaluator.entries(() => true)][0].value)
        if (expected !== 'null' && seen !== expected) wrong.push(`${program} ${seen} ${expected}`)
      } catch (error) {
        if (!(error instanceof InputError && error.place.line)) wrong.push(`${program} ${error}`)
        else if (expected !== 'null') refused++
      }
    })
    if (process.env.PHP_PROGRAMS) console.info({ wrong: wrong.length, refused, invalid })
    expect(wrong.slice(0, 12)).toEqual([])
    expect(refused).toBeLessThan(length / 4)
  },
  60_000,
)

test.each([
  ["$metadata['urn:a'] = ['SingleSignOnService' => getenv('IDP_URL')];", /IDP_URL.* is not set/],
  ['$metadata = App\\Config::idps();', /php -r .*json_encode/],
])('the refusal of %s shows the way forward', async (program, message) => {
  expect((await refusal(`<?php ${program}`)).message).toMatch(message)
})

test('a file left empty by a missing include names that file', async () => {
  const cwd = scratch({ 'm.php': "<?php include 'partners.php';" })
  const { problems } = JSON.parse((await cli(['check', '--json', 'm.php'], { cwd })).stdout)
  expect(problems.find(({ code }) => code === 'no-entities').message).toContain('partners.php')
})

test('numbered keys keep the order in which they were written', () => {
  const evaluator = new PhpEvaluator({ name: 'test.php', now: 0 })
  evaluator.write("<?php $metadata['e'] = ['scope' => [5 => 'a', 2 => 'b']];")
  expect(Object.values([...evaluator.entries(() => true)][0].value.scope)).toEqual(['a', 'b'])
})

test.skipIf(!HAS.php)('the command that a refusal gives writes the metadata as JSON', async () => {
  const file = '<?php $metadata = App\\Config::idps();'
  const cwd = scratch({
    'FILE.php': file,
    'vendor/autoload.php':
      "<?php namespace App; class Config { static function idps() { return ['urn:a' => ['SingleSignOnService' => 'https://a.example/sso']]; } }",
  })
  execFileSync('sh', ['-c', /php -r .*> idps\.json/.exec((await refusal(file)).message)[0]], {
    cwd,
  })
  const { idps } = JSON.parse((await cli(['check', '--json', 'idps.json'], { cwd })).stdout)
  expect(idps).toHaveLength(1)
})

test.each([
  ['a string that would hold up the parser', `$v = "${'{'.repeat(5000)}";`],
  ['such a heredoc', `$v = <<<A\n${'$'.repeat(5000)}\nA;`],
  ['an array read behind a reference', '$a = [1]; foreach ($a as &$r) { $r = 2; $v = $a[0]; }'],
  ['an array that grows behind one', '$a = [1]; foreach ($a as &$r) { if ($r < 2) $a[] = 2; }'],
  ['a negative zero', "$v = '' . -0.0;"],
  ['a key that PHP makes a number of', "$v = ['1234567890123456' => 1];"],
  ['a sum with a word', "$v = 'abc' + 1;"],
])('%s is refused with its line', async (_, program) => {
  const error = await refusal(`<?php\n${program}`)
  expect(error).toMatchObject({ code: 'php-error', line: 2 })
})

test('an entry that is unset behind a reference stays unset', () => {
  const evaluator = new PhpEvaluator({ name: 'test.php', now: 0 })
  evaluator.write(`<?php $metadata = ['a' => [], 'b' => []];
    foreach ($metadata as $id => &$e) { $e['x'] = 1; if ($id == 'a') unset($metadata[$id]); }`)
  expect([...evaluator.entries(() => true)]).toMatchObject([{ key: 'b', value: { x: 1 } }])
})

test.each(["getenv('NOT_SET_1')", "$_ENV['NOT_SET_1']"])(
  'an entity that is skipped for want of %s has that variable named',
  async (value) => {
    const { problems } = await read(
      `${phpIdps(['a'])}$metadata['b'] = ['SingleSignOnService' => [['Location' => ${value}]]];`,
    )
    const named = problems.find(({ message }) => message.includes('NOT_SET_1'))
    expect(named).toMatchObject({ code: 'php-missing', line: 3 })
  },
)
