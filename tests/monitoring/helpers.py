"""Reading the metrics as Prometheus does."""

from prometheus_client.parser import text_string_to_metric_families

REQUESTS = "fairchair_http_requests_total"


def scrape(client):
    """Each sample's value, by its name and the values of its labels in the labels' order."""
    response = client.get("/metrics")
    assert response.status_code == 200, response.text
    return {
        (sample.name, *(value for _, value in sorted(sample.labels.items()))): sample.value
        for family in text_string_to_metric_families(response.text)
        for sample in family.samples
    }
