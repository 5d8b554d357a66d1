"""Every route of the API."""

from fastapi import APIRouter

from tandem_api.routes import designs, health, instances, jobs, results
from tandem_api.routes.described import problems

router = APIRouter(generate_unique_id_function=lambda route: route.name)
for part in (instances, jobs, results, designs):
    router.include_router(part.router, responses=problems(401, 403, 503))
router.include_router(health.router)
