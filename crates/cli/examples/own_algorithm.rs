//! An algorithm of one's own, in a study beside the built-in ones.

use std::path::Path;

use paretolab_algorithms::{About, Algorithm, Registry, Search, Settings};
use paretolab_problems::Problem;
use paretolab_reporting::{Findings, Scoring, write_report};
use paretolab_study::{Folder, Overrides, RunOptions, Study};

struct Explore;

impl Algorithm for Explore {
    const ABOUT: About = About::new("explore", "offers the neighbours of a random member", &[]);

    fn run<P: Problem>(_: &Settings, search: &mut Search<P>) {
        let start = search.random_solution();
        search.evaluate(&start);
        while search.keep_going() {
            let members = search.front().len();
            let index = search.problem_and_random().1.below(members);
            let Some(member) = search.front().nth(index).map(|member| member.1.clone()) else {
                return;
            };
            search.offer_neighbours(&member, 0);
        }
    }
}

const STUDY: &str = r#"
version = 1
instances = ["taillard:1-3"]
algorithms = ["explore", "random"]
runs = 3
budget = { evaluations = 20000 }
"#;

fn compare(folder: &Path) -> anyhow::Result<Findings> {
    let registry = Registry::default().with::<Explore>();
    let study = Study::parse(STUDY, Path::new("explore.toml"), &registry, &Overrides::default())?;
    study.run(folder, &RunOptions::default(), |_| {})?;
    Ok(write_report(&Folder::open(folder)?, &Scoring::default(), folder)?)
}

fn main() -> anyhow::Result<()> {
    print!("{}", compare(Path::new("reports/explore"))?.ranking.text());
    Ok(())
}

#[test]
fn it_beats_random_orders() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(compare(folder.path()).unwrap().ranking.rows[0][1].text, "explore");
}
