# The image for deploy/rayjob.yaml. From the top of the checkout:
#   docker build -f deploy/Dockerfile -t YOUR_REGISTRY/predofl .
FROM python:3.11-slim
# KubeRay's health probes call wget.
RUN apt-get update && apt-get install -y --no-install-recommends wget && rm -rf /var/lib/apt/lists/*
WORKDIR /predofl
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY algorithms algorithms
COPY orchestrator orchestrator
COPY predofl predofl
RUN pip install --no-cache-dir -c constraints.txt . "ray[default]"
