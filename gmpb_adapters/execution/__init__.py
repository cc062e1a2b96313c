"""Making the runs of a study on many cores or a cluster, storing each as it ends, and resuming."""
