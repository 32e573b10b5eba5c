"""Why a problem has no schedule, or why a schedule takes as long as it does."""
