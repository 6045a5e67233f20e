// php-parser groups operators by rules of its own. This regroups them as PHP 8 does.
import type { Node } from './ast.js'

/** From the loosest to the tightest. */
const LEVELS =
  'or,xor,and,=,?,??,||,&&,|,^,&,== != <> === !== <=>,< <= > >=,.,<< >>,+ -,* / %,!,sign,**'
    .split(',')
    .map((level) => level.split(' '))
const levelOf = (operator: string): number => LEVELS.findIndex((l) => l.includes(operator))
const grouped = new WeakMap<Node, Node>()

/** The operands and operators of an expression, in the order of the source. */
type Token = { node: Node; level?: number; operand?: 'what' | 'expr' | 'right' }

function tokensOf(root: Node): Token[] {
  const tokens: Token[] = []
  const todo: (Node | Token)[] = [root]
  for (let node = todo.pop(); node; node = todo.pop()) {
    if ('node' in node) tokens.push(node)
    else if (node !== root && 'parenthesizedExpression' in node) tokens.push({ node })
    else if (node.kind === 'bin')
      todo.push(node.right, { node, level: levelOf(node.type) }, node.left)
    else if (node.kind === 'retif')
      todo.push(node.falseExpr, { node, level: levelOf('?') }, node.test)
    else if (node.kind === 'assign')
      todo.push(node.right, { node, level: levelOf('='), operand: 'right' })
    else if (node.kind === 'unary') {
      todo.push(node.what, {
        node,
        level: levelOf(node.type === '!' ? '!' : 'sign'),
        operand: 'what',
      })
    } else if (node.kind === 'cast' || node.kind === 'silent') {
      todo.push(node.expr, { node, level: levelOf('sign'), operand: 'expr' })
    } else tokens.push({ node })
  }
  return tokens
}

function settled(node: Node): Node {
  grouped.set(node, node)
  return node
}

export function regroup(root: Node): Node {
  if (!/^(bin|retif|assign|unary|cast|silent)$/.test(root.kind)) return root
  const done = grouped.get(root)
  if (done) return done
  const tokens = tokensOf(root)
  let at = 0
  const parse = (loosest: number): Node => {
    const { node: first, level: own = 0, operand } = tokens[at++] as Token
    let left = operand ? settled({ ...first, [operand]: parse(own) }) : first
    for (let next = tokens[at]; next && (next.level ?? 0) >= loosest; next = tokens[at]) {
      at++
      const { node, level = 0 } = next
      const leansRight = level === levelOf('??') || level === levelOf('**')
      const right = parse(leansRight ? level : level + 1)
      const sides = node.kind === 'retif' ? { test: left, falseExpr: right } : { left, right }
      left = settled({ ...node, ...sides } as Node)
    }
    return left
  }
  const result = parse(-1)
  grouped.set(root, result)
  return result
}
