use paretolab_problems::{Error, Instance, Model, Objective, Sequence, mark_violation};

/// An instance with its objectives, ready for any number of runs.
pub struct Task {
    instance: Instance,
    objectives: Vec<Objective>,
    pub(crate) model: Model,
    /// A known solution, with its values.
    pub(crate) start: Option<(Vec<i64>, Sequence)>,
}

impl Task {
    /// Checks the objectives against the instance, and builds the model's tables.
    pub fn new(instance: Instance, objectives: &[Objective]) -> Result<Self, Error> {
        Ok(Self {
            model: Model::new(&instance, objectives)?,
            instance,
            objectives: objectives.to_vec(),
            start: None,
        })
    }

    /// Gives `auto` a solution to start from as well. Some option of its front is then at least as good.
    pub fn starting_from(self, sequence: Sequence) -> Result<Self, Error> {
        let mut values = self.instance.values(&self.objectives, &sequence)?;
        mark_violation(&mut values, self.instance.violation(&sequence)?);
        Ok(Self { start: Some((values, sequence)), ..self })
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The objectives.
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }
}
