// PHP that uses each part of the subset that we evaluate. Each program leaves its result in $v.
const r = String.raw
export const PROGRAMS = {
  literals: r`$v = [1, -2, 0x1F, 0b11, 017, 0o17, 1_000, 1.5, 1e3, TRUE, False, null, array(), ['a' => 1,],];`,
  quotes: r`$v = ['a\'b\\c\n', "a\"b\\c\n\t\$x\x41\101\u{1F600}\q\e", "é\xC3\xA9", b'x', '${"long \\' ".repeat(30)}'];`,
  heredoc:
    '$x = "X"; $v = [<<<A\n  one $x {$x}\\t\n   "two"\n  A, <<<\'B\'\nraw $x \\t\nB\n, <<<"C"\nC, <<<D\n  Da\n   $x\n  D\n];',
  interpolation: r`$a = ['k' => 'K', 3 => 'three', 'n' => ['m' => 'M']]; $s = 's'; $v = "$s-$a[k]-$a[3]-{$a['n']['m']}-{$s}x \{$s}";`,
  keys: r`$v = ['1' => 'a', 1 => 'b', '01' => 'c', true => 'd', null => 'e', 5 => 'f', 'g', 2.0 => 'h', 'x' => 1, 'x' => 2];`,
  constants: r`const A = 'a'; define('B', A . 'b'); $v = [A, B, defined('B'), defined('NONE'), PHP_EOL];`,
  environment: r`$v = [getenv('SET'), getenv('UNSET'), getenv('UNSET') ?: 'else', getenv('EMPTY'), $_ENV['SET'], $_ENV['UNSET'] ?? 'else', isset($_ENV['SET']), empty($_ENV['EMPTY'])];`,
  operators: r`$v = [1 + 2 * 3, 7 % 4, 7 / 2, '1' == 1, '1' === 1, 'a' != 'b', 1 < 2 && !false, 0 || '', 'a' . 1 . true . null, (int) '12x', (bool) '0', (string) 1.0, [1] + [5, 6], null ?? 1, true ? 'y' : 'n'];`,
  conditions: r`if (false) { $v = 1; } elseif (getenv('SET')) { $v = 2; } else { $v = 3; } if ($v > 1): $v .= 'a'; else: $v = 0; endif; switch ($v) { case '2a': $v .= 'b'; case 'x': $v .= 'c'; break; default: $v = 0; }`,
  loops: r`$v = []; foreach (['a' => 1, 'b' => 2, 'c' => 3, 'd' => 4] as $k => $n) { if ($n == 2) continue; if ($n == 4) break; $v[$k][] = $n; } foreach ([[1, 2]] as [$p, $q]) $v['pair'] = $p + $q; for ($i = 0; $i < 2; $i++) $v["i$i"] = $i;`,
  copies: r`$a = ['x' => ['y' => 1]]; $b = $a; $b['x']['y'] = 2; $b['z'] = $a; unset($a['x']['y']); $v = [$a, $b, [...[1, 2], 3]];`,
  functions: r`$v = [sprintf('%s/%05d/%%', 'a', 42), str_replace(['a', 'b'], 'x', 'abc'), strtolower('AB'), strtoupper('ab'), trim(" a\n"), rtrim('a//', '/'), implode(',', [1, 2]), explode(' ', 'a b'), array_merge(['a' => 1, 2], ['a' => 3, 4]), in_array('a', ['a']), count([1, 2]), array_key_exists('a', ['a' => null]), base64_decode('w6k='), urlencode('a b/é')];`,
  comments: '# a ; \' comment\n/* ; " */ $v = 1; // ?> text ; <?php $v = 2; /** } */',
}
