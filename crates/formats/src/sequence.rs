//! Sequences as text: job names apart by spaces, and in a job shop `job@machine` for each
//! operation. Where an operation has several modes on its machine, `job@machine@2` takes the second.
//! A name that holds a space, `"` or `@` stands in double quotes, with `"` doubled.

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;
use paretolab_problems::{Choice, Instance, Sequence, Shop};

use crate::Error;
use crate::error::excerpt;

fn quoted(name: &str) -> Cow<'_, str> {
    match name.contains(|c: char| c.is_whitespace() || c == '"' || c == '@') {
        true => format!("\"{}\"", name.replace('"', "\"\"")).into(),
        false => name.into(),
    }
}

/// A job shop's choices for an operation. There are none past the job's end.
fn choices(instance: &Instance, job: usize, operation: usize) -> &[Choice] {
    match instance.shop() {
        Shop::JobShop { operations } => operations[job].get(operation).map_or(&[], Vec::as_slice),
        _ => &[],
    }
}

/// Writes a sequence of the instance.
pub fn write(instance: &Instance, sequence: &Sequence) -> String {
    let mut text = String::new();
    let mut done = vec![0; instance.jobs().len()];
    for (position, &job) in sequence.jobs().iter().enumerate() {
        text.extend([
            if position > 0 { " " } else { "" },
            &quoted(&instance.jobs()[job as usize].name),
        ]);
        if let Some(&machine) = sequence.machines().get(position) {
            text.extend(["@", &quoted(&instance.machines()[machine as usize])]);
            let all = choices(instance, job as usize, done[job as usize]).iter();
            if all.filter(|choice| choice.machine == machine as usize).count() > 1 {
                text += &format!("@{}", sequence.mode(position) + 1);
            }
            done[job as usize] += 1;
        }
    }
    text
}

/// Takes a name off the front of `rest`. Unquoted, it ends at a space or, if asked, at `@`.
fn take_name<'a>(rest: &mut &'a str, ends_at_sign: bool) -> Result<Cow<'a, str>, Error> {
    let Some(inner) = rest.strip_prefix('"') else {
        let name;
        (name, *rest) = rest.split_at(
            rest.find(|c: char| c.is_whitespace() || (ends_at_sign && c == '@'))
                .unwrap_or(rest.len()),
        );
        return Ok(name.into());
    };
    let mut end = 0;
    loop {
        end += inner[end..].find('"').ok_or_else(|| {
            Error::new("a quotation mark in the sequence is never closed", "close it")
        })?;
        if !inner[end + 1..].starts_with('"') {
            *rest = &inner[end + 1..];
            return Ok(inner[..end].replace("\"\"", "\"").into());
        }
        end += 2;
    }
}

/// Takes the machine of an operation off the front of `rest`. `owner` names the operation, and `job` is its job's name.
fn take_machine(
    rest: &mut &str,
    instance: &Instance,
    choices: &[Choice],
    [job, owner]: [&str; 2],
) -> Result<usize, Error> {
    let machines = instance.machines();
    let Some(after) = rest.strip_prefix('@') else {
        return choices.iter().map(|choice| choice.machine).all_equal_value().or_else(|_| {
            match choices.first() {
                // One operation too many, which the schedule reports.
                None => Ok(0),
                Some(first) => Err(Error::new(
                    format!("{owner} can run on several machines"),
                    format!(
                        "name one for it, as in {}@{}",
                        quoted(job),
                        quoted(&machines[first.machine])
                    ),
                )),
            }
        });
    };
    *rest = after;
    let name = take_name(rest, !instance.features().operations.is_empty())?;
    machines.iter().position(|known| *known == name).ok_or_else(|| {
        Error::new(
            format!("there is no machine {}", excerpt(&name)),
            format!("use one of {}", machines.join(", ")),
        )
    })
}

/// Takes the number of a mode off the front of `rest`, and returns it counted from 0. `modes`
/// describes each mode that the operation has on its machine.
fn take_mode(rest: &mut &str, modes: &[String], owner: &str) -> Result<u32, Error> {
    let number = match rest.strip_prefix('@') {
        None if modes.len() <= 1 => return Ok(0),
        None => None,
        Some(after) => {
            *rest = after;
            take_name(rest, false)?.parse::<u32>().ok()
        }
    };
    let known = number.filter(|&number| (1..=modes.len().max(1)).contains(&(number as usize)));
    known.map(|number| number - 1).ok_or_else(|| {
        let listed =
            modes.iter().zip(1..).map(|(mode, number)| format!("@{number} for {mode}")).join(", ");
        Error::new(
            format!("{owner} needs the number of one of its modes on that machine"),
            format!("after the machine write {listed}"),
        )
    })
}

/// An operation's modes on a machine, as in `a time of 7 with W1 and Jig`.
fn modes_in_words(
    instance: &Instance,
    job: usize,
    operation: usize,
    machine: usize,
) -> Vec<String> {
    let words = |(index, choice): (usize, &Choice)| {
        let resources = instance.mode(job, operation, index).resources.iter();
        let names =
            resources.map(|&resource| &instance.features().resources[resource]).join(" and ");
        let with = if names.is_empty() { "" } else { " with " };
        format!("a time of {}{with}{names}", instance.units().time(choice.time))
    };
    let all = choices(instance, job, operation).iter().enumerate();
    all.filter(|choice| choice.1.machine == machine).map(words).collect()
}

/// Reads a complete, feasible sequence. `@machine` and `@mode` may be left out where there is no choice.
pub fn read(instance: &Instance, text: &str) -> Result<Sequence, Error> {
    let index_of: HashMap<&str, usize> =
        instance.jobs().iter().map(|job| job.name.as_str()).zip(0..).collect();
    let is_job_shop = matches!(instance.shop(), Shop::JobShop { .. });
    let [mut jobs, mut machines, mut modes] = [const { Vec::new() }; 3];
    let mut done = vec![0; index_of.len()];
    let mut rest = text.trim();
    while !rest.is_empty() {
        let name = take_name(&mut rest, is_job_shop)?;
        let &job = index_of.get(&*name).ok_or_else(|| {
            let examples = instance.jobs().iter().take(3).map(|job| quoted(&job.name)).join(" ");
            Error::new(
                format!("the sequence names {}, which is no job of `{}`", excerpt(&name), instance.name()),
                format!("separate the jobs by spaces, and put names that hold a space in double quotes: {examples} …"),
            )
        })?;
        jobs.push(job as u32);
        if is_job_shop {
            let operation = done[job];
            let owner = format!("operation {} of job `{name}`", operation + 1);
            let machine = take_machine(
                &mut rest,
                instance,
                choices(instance, job, operation),
                [&name, &owner],
            )?;
            machines.push(machine as u32);
            if !instance.features().operations.is_empty() {
                modes.push(take_mode(
                    &mut rest,
                    &modes_in_words(instance, job, operation, machine),
                    &owner,
                )?);
            }
            done[job] += 1;
        }
        rest = rest.trim_start();
    }
    let sequence = Sequence::of_modes(jobs, machines, modes);
    instance.schedule(&sequence)?;
    Ok(sequence)
}
