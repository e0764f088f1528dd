use paretolab_problems::{Error, Instance, Model, Objective};

/// An instance with its objectives, ready for any number of runs.
pub struct Task {
    instance: Instance,
    objectives: Vec<Objective>,
    pub(crate) model: Model,
}

impl Task {
    /// Checks the objectives against the instance, and builds the model's tables.
    pub fn new(instance: Instance, objectives: &[Objective]) -> Result<Self, Error> {
        Ok(Self {
            model: Model::new(&instance, objectives)?,
            instance,
            objectives: objectives.to_vec(),
        })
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
