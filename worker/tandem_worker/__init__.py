"""The worker: Celery tasks that run scenarios, the reconciler, and webhook delivery."""
