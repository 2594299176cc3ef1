//! From a tree to the instructions of a backtracking matcher.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::set::Set;
use super::shortcuts::Shortcuts;
use super::tree::{Assertion, Counts, Greed, Look, Node, Options, Reference, Test, Tree, Verb};
use crate::error::{Error, Result, quoted};
use crate::ops::Context;

/// The index of an instruction.
pub(super) type Address = usize;
/// The index of a number that the matcher keeps, and puts back when it backtracks. Group `n` has its
/// start in `2 * n`, and its end in the next.
pub(super) type Register = usize;

pub(super) struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// Where the code starts for each group that is called.
    pub(super) subroutines: HashMap<usize, Address>,
    pub(super) registers: usize,
    pub(super) names: Vec<Option<Rc<str>>>,
    pub(super) options: Options,
    pub(super) shortcuts: Shortcuts,
}

pub(super) enum Instruction {
    /// Matches one character.
    One(Rc<Set>),
    /// Matches a number of characters.
    Run(Rc<Set>, Counts),
    /// Matches a letter with its accents, or the like.
    Grapheme,
    /// Matches the text of the first of these groups that is set, perhaps in any letter case.
    BackReference(Rc<[usize]>, bool),
    Assert(Assertion),
    /// Goes on, and tries the address if that fails.
    Fork(Address),
    Jump(Address),
    /// Jumps if none of these groups is set.
    JumpUnlessSet(Rc<[usize]>, Address),
    /// Jumps unless the innermost call is one of this group, or of any.
    JumpUnlessInCall(Option<usize>, Address),
    /// Jumps if the position is that in the register. This ends a loop whose last round matched nothing.
    JumpIfAt(Register, Address),
    SavePosition(Register),
    RestorePosition(Register),
    /// Sets a group, from the position in the register up to here.
    Close(usize, Register),
    /// Notes how many choices are open.
    SaveChoices(Register),
    /// Drops the choices that have been opened since.
    Cut(Register),
    /// Goes back by at least and at most so many characters.
    StepBack(usize, usize),
    Call(usize),
    /// Ends a call, or else the match.
    Return,
    Verb(Verb),
    Fail,
}

struct Compiler<'t> {
    instructions: Vec<Instruction>,
    registers: usize,
    group_count: usize,
    numbers: HashMap<&'t str, Rc<[usize]>>,
    /// The groups that are called, and may have no code yet.
    called: Vec<usize>,
    /// The groups around this place, each with the register of its start.
    open: Vec<(usize, Register)>,
    context: Context<'t>,
}

pub(super) fn compile(tree: Tree, context: Context<'_>) -> Result<Program> {
    let (mut numbers, mut groups) = (HashMap::<_, Vec<_>>::new(), HashMap::from([(0, &tree.root)]));
    for (number, name) in tree.names.iter().enumerate().filter_map(|(number, name)| Some((number, name.as_deref()?))) {
        numbers.entry(name).or_default().push(number);
    }
    for node in tree.root.descendants() {
        if let Node::Group(number, _) = node {
            groups.entry(*number).or_insert(node);
        }
    }
    let mut compiler = Compiler {
        instructions: Vec::new(),
        registers: 2 * tree.names.len(),
        group_count: tree.names.len(),
        numbers: numbers.into_iter().map(|(name, numbers)| (name, numbers.into())).collect(),
        called: vec![0],
        open: Vec::new(),
        context,
    };
    let mut subroutines = HashMap::new();
    while let Some(group) = compiler.called.pop() {
        if let Entry::Vacant(entry) = subroutines.entry(group) {
            entry.insert(compiler.instructions.len());
            compiler.node(groups[&group])?;
            compiler.push(Instruction::Return);
        }
    }
    let Compiler { instructions, registers, .. } = compiler;
    let shortcuts = Shortcuts::of(&tree);
    Ok(Program { instructions, subroutines, registers, shortcuts, options: tree.options, names: tree.names })
}

impl Compiler<'_> {
    fn push(&mut self, instruction: Instruction) -> Address {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// Makes the jump or fork at this address lead to the next instruction.
    fn land(&mut self, address: Address) {
        let here = self.instructions.len();
        if let Instruction::Fork(target)
        | Instruction::Jump(target)
        | Instruction::JumpUnlessSet(_, target)
        | Instruction::JumpUnlessInCall(_, target)
        | Instruction::JumpIfAt(_, target) = &mut self.instructions[address]
        {
            *target = here;
        }
    }

    /// Adds an instruction that saves something in a new register.
    fn save(&mut self, instruction: fn(Register) -> Instruction) -> Register {
        self.push(instruction(self.registers));
        self.registers += 1;
        self.registers - 1
    }

    fn groups(&self, reference: &Reference) -> Result<Rc<[usize]>> {
        let (found, name) = match reference {
            Reference::Number(number) => ((*number < self.group_count).then(|| [*number].into()), number.to_string()),
            Reference::Name(name) => (self.numbers.get(&**name).cloned(), name.to_string()),
        };
        found.ok_or_else(|| Error::render(format!("there is no group {}", quoted(name))))
    }

    fn node(&mut self, node: &Node) -> Result<()> {
        // Counted repeats copy their code, so it can be far larger than the pattern.
        self.context.allocate(4 * size_of::<Instruction>())?;
        let last = match node {
            Node::One(set) => Instruction::One(set.clone()),
            Node::Sequence(all) => return all.iter().try_for_each(|node| self.node(node)),
            Node::Alternatives(all) => return self.alternatives(all, Self::node),
            Node::Group(number, body) => {
                let start = self.save(Instruction::SavePosition);
                self.open.push((*number, start));
                self.node(body)?;
                self.open.pop();
                Instruction::Close(*number, start)
            }
            Node::Repeat(body, counts) if let Node::One(set) = &**body => Instruction::Run(set.clone(), *counts),
            Node::Repeat(body, counts) if counts.greed == Greed::Possessive => {
                return self.atomic(|this| this.repeat(body, *counts));
            }
            Node::Repeat(body, counts) => return self.repeat(body, *counts),
            Node::Atomic(body) => return self.atomic(|this| this.node(body)),
            Node::Look(look, body) => return self.look(*look, body),
            Node::Conditional(parts) => return self.conditional(&parts.0, &parts.1, &parts.2),
            Node::Assert(assertion) => Instruction::Assert(assertion.clone()),
            Node::BackReference(reference, in_any_case) => {
                Instruction::BackReference(self.groups(reference)?, *in_any_case)
            }
            Node::Call(reference) => {
                let group = self.groups(reference)?[0];
                self.called.push(group);
                Instruction::Call(group)
            }
            Node::Grapheme => Instruction::Grapheme,
            Node::ResetStart => Instruction::SavePosition(0),
            Node::Verb(verb) => Instruction::Verb(*verb),
            Node::Accept => {
                self.context.allocate(self.open.len() * size_of::<Instruction>())?;
                self.instructions.extend(self.open.iter().map(|&(number, start)| Instruction::Close(number, start)));
                Instruction::Return
            }
            Node::Fail => Instruction::Fail,
        };
        self.push(last);
        Ok(())
    }

    fn alternatives(&mut self, all: &[Node], compile: fn(&mut Self, &Node) -> Result<()>) -> Result<()> {
        let mut exits = Vec::new();
        for (index, branch) in all.iter().enumerate() {
            let fork = (index + 1 < all.len()).then(|| self.push(Instruction::Fork(0)));
            compile(self, branch)?;
            if let Some(fork) = fork {
                exits.push(self.push(Instruction::Jump(0)));
                self.land(fork);
            }
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        Ok(())
    }

    fn atomic(&mut self, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let choices = self.save(Instruction::SaveChoices);
        body(self)?;
        self.push(Instruction::Cut(choices));
        Ok(())
    }

    /// Chooses between going on and leaving. Returns the instruction that must lead to the exit.
    fn optional(&mut self, greed: Greed) -> Address {
        let fork = self.push(Instruction::Fork(0));
        if greed != Greed::Lazy {
            return fork;
        }
        let exit = self.push(Instruction::Jump(0));
        self.land(fork);
        exit
    }

    fn repeat(&mut self, body: &Node, Counts { least, most, greed }: Counts) -> Result<()> {
        let mut exits = Vec::new();
        let rounds = if most == usize::MAX { least.max(1) } else { most };
        for round in 1..=rounds {
            exits.extend((round > least).then(|| self.optional(greed)));
            if round < rounds || most < usize::MAX {
                self.node(body)?;
                continue;
            }
            let (again, start) = (self.instructions.len(), self.save(Instruction::SavePosition));
            self.node(body)?;
            exits.extend([self.push(Instruction::JumpIfAt(start, 0)), self.optional(greed)]);
            self.push(Instruction::Jump(again));
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        Ok(())
    }

    fn look(&mut self, look: Look, body: &Node) -> Result<()> {
        let choices = self.save(Instruction::SaveChoices);
        let otherwise = look.is_negative.then(|| self.push(Instruction::Fork(0)));
        let position = self.save(Instruction::SavePosition);
        if look.is_behind {
            let branches = if let Node::Alternatives(all) = body { all } else { std::slice::from_ref(body) };
            self.alternatives(branches, |this, branch| {
                let (least, most) = branch.width();
                this.push(Instruction::StepBack(least, most));
                this.node(branch)
            })?;
            let arrived = self.push(Instruction::JumpIfAt(position, 0));
            self.push(Instruction::Fail);
            self.land(arrived);
        } else {
            self.node(body)?;
        }
        self.push(Instruction::Cut(choices));
        self.push(if look.is_negative { Instruction::Fail } else { Instruction::RestorePosition(position) });
        otherwise.into_iter().for_each(|fork| self.land(fork));
        Ok(())
    }

    fn conditional(&mut self, test: &Test, yes: &Node, no: &Node) -> Result<()> {
        let otherwise = match test {
            Test::IsSet(reference) => self.push(Instruction::JumpUnlessSet(self.groups(reference)?, 0)),
            Test::IsInCall(reference) => {
                let groups = reference.as_ref().map(|reference| self.groups(reference)).transpose()?;
                self.push(Instruction::JumpUnlessInCall(groups.map(|groups| groups[0]), 0))
            }
            Test::Matches(look) => {
                let (choices, fork) = (self.save(Instruction::SaveChoices), self.push(Instruction::Fork(0)));
                self.node(look)?;
                self.push(Instruction::Cut(choices));
                fork
            }
        };
        self.node(yes)?;
        let exit = self.push(Instruction::Jump(0));
        self.land(otherwise);
        self.node(no).map(|()| self.land(exit))
    }
}
