//! A backtracking matcher that counts its work.

use std::ops::Range;

use super::compile::{Address, Instruction, Program, Register};
use super::set::Set;
use super::subject::Subject;
use super::tree::{Counts, Greed, Verb};
use crate::error::Result;
use crate::ops::Context;

/// So many instructions, or characters in a run, are one step's work.
const WORK_PER_STEP: usize = 4;
/// The limits are checked after so much work.
const WORK_BETWEEN_CHECKS: usize = 4096;
const UNSET: usize = usize::MAX;

pub(super) struct Matcher<'a> {
    program: &'a Program,
    subject: Subject<'a>,
    context: Context<'a>,
    /// The last one is the innermost call's index in `calls`.
    registers: Vec<usize>,
    /// The old values of the registers that have been set.
    trail: Vec<(Register, usize)>,
    choices: Vec<Choice>,
    /// For each call: its address, and then all registers as they were.
    calls: Vec<usize>,
    /// Where the next search starts, unless there is none.
    search_start: Option<usize>,
    /// After an empty match, the next may not be an empty one at the same place.
    was_empty: bool,
    work: usize,
}

/// A way to go on, if the current one fails.
struct Choice {
    address: Address,
    position: usize,
    kind: ChoiceKind,
    /// The lengths to go back to.
    trail: usize,
    calls: usize,
}

enum ChoiceKind {
    Plain,
    /// Each earlier position is tried too, down to this one.
    DownTo(usize),
    /// The lazy run at the address takes one more character. It may take so many.
    TakeMore(usize),
    Verb(Verb),
}

enum Attempt {
    Matched,
    /// With the position before which no later attempt starts, if any is made.
    Failed(Option<usize>),
}

impl<'a> Matcher<'a> {
    pub(super) fn new(program: &'a Program, subject: Subject<'a>, context: Context<'a>) -> Self {
        let (registers, (trail, choices, calls)) = (vec![UNSET; program.registers + 1], Default::default());
        let work = program.registers;
        Self {
            program,
            subject,
            context,
            registers,
            trail,
            choices,
            calls,
            search_start: Some(0),
            was_empty: false,
            work,
        }
    }

    /// What a group has matched in the last match. Group 0 is the whole.
    pub(super) fn group(&self, number: usize) -> Option<Range<usize>> {
        let is_set = number < self.program.names.len() && self.registers[2 * number + 1] != UNSET;
        is_set.then(|| self.registers[2 * number]..self.registers[2 * number + 1])
    }

    /// Finds the match after the last one. If `is_anchored`, it must start where that has ended.
    pub(super) fn next_match(&mut self, is_anchored: bool) -> Result<Option<Range<usize>>> {
        let Some(mut start) = self.search_start.take() else { return Ok(None) };
        let mut is_found = self.was_empty && matches!(self.attempt(start, start)?, Attempt::Matched);
        if !is_found {
            if std::mem::take(&mut self.was_empty) {
                let Some(next) = self.subject.next_start(start) else { return Ok(None) };
                start = next;
            }
            is_found = self.search(start, is_anchored || self.program.shortcuts.is_anchored)?;
        }
        self.work += 8 * WORK_PER_STEP;
        self.pay()?;
        let whole = self.group(0).filter(|_| is_found);
        (self.search_start, self.was_empty) =
            (whole.as_ref().map(|it| it.end), whole.as_ref().is_some_and(Range::is_empty));
        Ok(whole)
    }

    fn search(&mut self, search_start: usize, is_anchored: bool) -> Result<bool> {
        let (shortcuts, subject, mut at) = (&self.program.shortcuts, self.subject, search_start);
        if let Some(byte) = shortcuts.required_byte {
            let distance = memchr::memchr(byte, &subject.bytes[at..]);
            self.work += distance.unwrap_or(subject.bytes.len() - at) / 8;
            if distance.is_none() {
                return Ok(false);
            }
        }
        loop {
            if let (Some(first_bytes), false) = (&shortcuts.first_bytes, is_anchored) {
                let skipped = subject.bytes[at..].iter().take_while(|&&byte| !first_bytes[usize::from(byte)]).count();
                (at, self.work) = (at + skipped, self.work + skipped / 2);
            }
            let mut earliest = match self.attempt(at, search_start)? {
                Attempt::Matched => return Ok(true),
                Attempt::Failed(Some(earliest)) if !is_anchored => earliest,
                Attempt::Failed(_) => return Ok(false),
            };
            if let Some(set) = &shortcuts.leading_run {
                earliest = self.run(set, usize::MAX, at).0;
            }
            let Some(next) = subject.next_start(at) else { return Ok(false) };
            at = next.max(earliest);
        }
    }

    #[cold]
    fn pay(&mut self) -> Result<()> {
        let memory = size_of_val(&*self.trail) + size_of_val(&*self.choices) + size_of_val(&*self.calls);
        self.context.limits().check_memory(memory)?;
        self.context.spend(std::mem::take(&mut self.work) / WORK_PER_STEP)
    }

    fn set(&mut self, register: Register, value: usize) {
        self.trail.push((register, std::mem::replace(&mut self.registers[register], value)));
    }

    fn undo(&mut self, trail: usize, calls: usize) {
        self.trail.drain(trail..).rev().for_each(|(register, value)| self.registers[register] = value);
        self.calls.truncate(calls);
    }

    fn offer(&mut self, address: Address, position: usize, kind: ChoiceKind) {
        self.choices.push(Choice { address, position, kind, trail: self.trail.len(), calls: self.calls.len() });
    }

    /// Takes up to `most` characters of a set. Returns the position after them, and their number.
    fn run(&mut self, set: &Set, most: usize, mut at: usize) -> (usize, usize) {
        let mut count = 0;
        while let Some(after) = self.subject.after(set, at).filter(|_| count < most) {
            (at, count) = (after, count + 1);
        }
        self.work += count;
        (at, count)
    }

    fn attempt(&mut self, start: usize, search_start: usize) -> Result<Attempt> {
        self.choices.clear();
        self.undo(0, 0);
        self.set(0, start);
        let (mut address, mut at) = (0, start);
        loop {
            self.work += 1;
            if self.work > WORK_BETWEEN_CHECKS {
                self.pay()?;
            }
            let is_done = matches!(self.program.instructions[address], Instruction::Return) && self.call().is_none();
            if is_done && !(self.was_empty && at == search_start) {
                self.set(0, self.registers[0].min(at));
                self.set(1, at);
                return Ok(Attempt::Matched);
            }
            (address, at) = match self.execute(address, at, search_start).map_or_else(|| self.backtrack(), Ok) {
                Ok(next) => next,
                Err(earliest) => return Ok(Attempt::Failed(earliest)),
            };
        }
    }

    /// Takes the last choice. If there is none, the error is the content of [`Attempt::Failed`].
    fn backtrack(&mut self) -> Result<(Address, usize), Option<usize>> {
        loop {
            let Choice { address, position, kind, trail, calls } = self.choices.pop().ok_or(Some(0))?;
            self.undo(trail, calls);
            match kind {
                ChoiceKind::Plain => return Ok((address, position)),
                ChoiceKind::DownTo(lowest) => {
                    if let Some(earlier) = self.subject.previous(position).filter(|earlier| *earlier >= lowest) {
                        self.offer(address, earlier, kind);
                        return Ok((address, earlier));
                    }
                }
                ChoiceKind::TakeMore(most) => {
                    if let (Instruction::Run(set, _), 1..) = (&self.program.instructions[address], most)
                        && let Some(after) = self.subject.after(set, position)
                    {
                        self.offer(address, after, ChoiceKind::TakeMore(most - 1));
                        return Ok((address + 1, after));
                    }
                }
                ChoiceKind::Verb(Verb::Prune) => return Err(Some(0)),
                ChoiceKind::Verb(Verb::Skip) => return Err(Some(position)),
                ChoiceKind::Verb(Verb::Commit) => return Err(None),
            }
        }
    }

    /// The index of the innermost call in `calls`.
    fn call(&self) -> Option<usize> {
        Some(self.registers[self.program.registers]).filter(|index| *index != UNSET)
    }

    fn first_set(&mut self, groups: &[usize]) -> Option<Range<usize>> {
        self.work += groups.len();
        groups.iter().find_map(|group| self.group(*group))
    }

    /// Returns the next address and position, unless the instruction fails.
    #[inline(always)]
    fn execute(&mut self, address: Address, mut at: usize, search_start: usize) -> Option<(Address, usize)> {
        let (program, subject) = (self.program, self.subject);
        match &program.instructions[address] {
            Instruction::One(set) => at = subject.after(set, at)?,
            Instruction::Run(set, Counts { least, most, greed }) => {
                let (lowest, count) = self.run(set, *least, at);
                at = (count == *least).then_some(lowest)?;
                if *greed == Greed::Lazy {
                    self.offer(address, at, ChoiceKind::TakeMore(most - least));
                } else {
                    at = self.run(set, most - least, at).0;
                }
                if *greed == Greed::Greedy && at > lowest {
                    self.offer(address + 1, at, ChoiceKind::DownTo(lowest));
                }
            }
            Instruction::Grapheme => at = subject.after_grapheme(at).inspect(|after| self.work += 4 * (after - at))?,
            Instruction::BackReference(groups, in_any_case) => {
                let part = self.first_set(groups)?;
                self.work += part.len();
                at = subject.after_copy(part, *in_any_case, at)?;
            }
            Instruction::Assert(assertion) => subject.holds(assertion, at, search_start).then_some(())?,
            Instruction::Fork(other) => self.offer(*other, at, ChoiceKind::Plain),
            Instruction::Jump(target) => return Some((*target, at)),
            Instruction::JumpUnlessSet(groups, target) if self.first_set(groups).is_none() => {
                return Some((*target, at));
            }
            Instruction::JumpUnlessInCall(group, target) if !self.is_in_call(*group) => return Some((*target, at)),
            Instruction::JumpIfAt(register, target) if self.registers[*register] == at => return Some((*target, at)),
            Instruction::JumpUnlessSet(..) | Instruction::JumpUnlessInCall(..) | Instruction::JumpIfAt(..) => {}
            Instruction::SavePosition(register) => self.set(*register, at),
            Instruction::RestorePosition(register) => at = self.registers[*register],
            Instruction::Close(group, start) => {
                self.set(2 * group, self.registers[*start].min(at));
                self.set(2 * group + 1, at);
            }
            Instruction::SaveChoices(register) => self.set(*register, self.choices.len()),
            Instruction::Cut(register) => self.choices.truncate(self.registers[*register]),
            Instruction::StepBack(least, most) => {
                let mut earlier = std::iter::successors(Some(at), |at| subject.previous(*at));
                self.work += at.min(*most);
                at = earlier.nth(*least)?;
                if let Some(lowest) = earlier.take(most - least).last() {
                    self.offer(address + 1, at, ChoiceKind::DownTo(lowest));
                }
            }
            Instruction::Call(group) => {
                let index = self.calls.len();
                self.calls.extend([address].iter().chain(&self.registers));
                self.set(program.registers, index);
                self.work += program.registers;
                return Some((program.subroutines[group], at));
            }
            Instruction::Return => {
                // All is as before the call, but for a start that `\K` has moved.
                let index = self.call()?;
                (1..=program.registers).for_each(|register| self.set(register, self.calls[index + 1 + register]));
                self.work += program.registers;
                return Some((self.calls[index] + 1, at));
            }
            Instruction::Verb(verb) => self.offer(address, at, ChoiceKind::Verb(*verb)),
            Instruction::Fail => return None,
        }
        Some((address + 1, at))
    }

    fn is_in_call(&self, group: Option<usize>) -> bool {
        let call = self.call().map(|index| &self.program.instructions[self.calls[index]]);
        matches!(call, Some(Instruction::Call(called)) if group.is_none_or(|group| group == *called))
    }
}
