//! From an instance to its text. Study folders hold checksums of it, so the spelling is fixed.

use itertools::Itertools;
use paretolab_problems::{Choice, Instance, ProblemKind, Shop};
use serde_json::Value;

use super::VERSION;
use crate::input::number::exact_text;
use crate::instances::draft::numbers_to;

/// An instance as native JSON, a job to a line. Reading it back gives the same instance.
pub fn write(instance: &Instance) -> String {
    let string = |text: &str| Value::from(text).to_string();
    let time = |time: &i64| exact_text(*time, instance.units().time_decimals);
    let mut text = format!(
        "{{\"version\": {VERSION}, \"name\": {}, \"problem\": \"{}\",\n",
        string(instance.name()),
        instance.kind()
    );
    if instance.kind() == ProblemKind::FlexibleJobShop
        || instance.machines() != numbers_to(instance.machines().len())
    {
        text += &format!(
            " \"machines\": [{}],\n",
            instance.machines().iter().map(|name| string(name)).join(", ")
        );
    }
    if let Shop::SingleMachine { families, setups, .. } = instance.shop() {
        let row = |(from, row): (&String, &Vec<i64>)| {
            let mut others = families
                .iter()
                .zip(row)
                .filter(|(to, _)| *to != from)
                .map(|(to, setup)| format!("{}: {}", string(to), time(setup)));
            format!("  {}: {{{}}}", string(from), others.join(", "))
        };
        text +=
            &format!(" \"setups\": {{\n{}}},\n", families.iter().zip(setups).map(row).join(",\n"));
    }
    let operation = |choices: &Vec<Choice>| {
        format!(
            "{{{}}}",
            choices
                .iter()
                .map(|choice| format!(
                    "{}: {}",
                    string(&instance.machines()[choice.machine]),
                    time(&choice.time)
                ))
                .join(", ")
        )
    };
    let mut jobs = instance.jobs().iter().enumerate().map(|(index, job)| {
        let work = match instance.shop() {
            Shop::SingleMachine { families, family_of, processing, .. } => {
                format!(
                    "\"family\": {}, \"processing\": {}",
                    string(&families[family_of[index]]),
                    time(&processing[index])
                )
            }
            Shop::FlowShop { times, .. } => {
                format!("\"processing\": [{}]", times[index].iter().map(time).join(", "))
            }
            Shop::JobShop { operations } => {
                format!("\"operations\": [{}]", operations[index].iter().map(operation).join(", "))
            }
            _ => unreachable!("every shop model has a native form"),
        };
        let due = job.due.map_or(String::new(), |due| format!(", \"due\": {}", time(&due)));
        let weight = exact_text(job.weight, instance.units().weight_decimals);
        let weight = if weight == "1" { String::new() } else { format!(", \"weight\": {weight}") };
        format!("  {{\"id\": {}, {work}{due}{weight}}}", string(&job.name))
    });
    text + &format!(" \"jobs\": [\n{}\n]}}\n", jobs.join(",\n"))
}
