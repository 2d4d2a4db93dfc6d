"""Jobs on several machines, through Celery."""
