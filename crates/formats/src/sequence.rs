//! Sequences as text: job names apart by spaces, and in a job shop `job@machine` for each
//! operation. A name that holds a space, `"` or `@` stands in double quotes, with `"` doubled.

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;
use paretolab_problems::{Instance, Sequence, Shop};

use crate::Error;
use crate::error::excerpt;

fn quoted(name: &str) -> Cow<'_, str> {
    match name.contains(|c: char| c.is_whitespace() || c == '"' || c == '@') {
        true => format!("\"{}\"", name.replace('"', "\"\"")).into(),
        false => name.into(),
    }
}

/// Writes a sequence of the instance.
pub fn write(instance: &Instance, sequence: &Sequence) -> String {
    let mut text = String::new();
    for (position, &job) in sequence.jobs().iter().enumerate() {
        text.extend([
            if position > 0 { " " } else { "" },
            &quoted(&instance.jobs()[job as usize].name),
        ]);
        if let Some(&machine) = sequence.machines().get(position) {
            text.extend(["@", &quoted(&instance.machines()[machine as usize])]);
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

/// Reads a complete, feasible sequence. `@machine` may be left out where there is no choice.
pub fn read(instance: &Instance, text: &str) -> Result<Sequence, Error> {
    let index_of: HashMap<&str, usize> =
        instance.jobs().iter().map(|job| job.name.as_str()).zip(0..).collect();
    let routes = match instance.shop() {
        Shop::JobShop { operations } => Some(operations),
        _ => None,
    };
    let mut jobs = Vec::new();
    let mut machines = Vec::new();
    let mut done = vec![0; index_of.len()];
    let mut rest = text.trim();
    while !rest.is_empty() {
        let name = take_name(&mut rest, routes.is_some())?;
        let &job = index_of.get(&*name).ok_or_else(|| {
            let examples = instance.jobs().iter().take(3).map(|job| quoted(&job.name)).join(" ");
            Error::new(
                format!("the sequence names {}, which is no job of `{}`", excerpt(&name), instance.name()),
                format!("separate the jobs by spaces, and put names that hold a space in double quotes: {examples} …"),
            )
        })?;
        jobs.push(job as u32);
        if let Some(routes) = routes {
            let machine =
                match (rest.strip_prefix('@'), routes[job].get(done[job]).map(Vec::as_slice)) {
                    (Some(after), _) => {
                        rest = after;
                        let name = take_name(&mut rest, false)?;
                        let unknown = || {
                            Error::new(
                                format!("there is no machine {}", excerpt(&name)),
                                format!("use one of {}", instance.machines().join(", ")),
                            )
                        };
                        instance
                            .machines()
                            .iter()
                            .position(|known| *known == name)
                            .ok_or_else(unknown)?
                    }
                    (None, Some([only])) => only.machine,
                    // One operation too many, which the check below reports.
                    (None, None) => 0,
                    (None, Some(choices)) => {
                        let example = format!(
                            "{}@{}",
                            quoted(&name),
                            quoted(&instance.machines()[choices[0].machine])
                        );
                        return Err(Error::new(
                            format!(
                                "operation {} of job `{name}` can run on several machines",
                                done[job] + 1
                            ),
                            format!("name one for it, as in {example}"),
                        ));
                    }
                };
            machines.push(machine as u32);
            done[job] += 1;
        }
        rest = rest.trim_start();
    }
    let sequence = Sequence::of_operations(jobs, machines);
    instance.schedule(&sequence)?;
    Ok(sequence)
}
