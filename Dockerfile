# Untested: CI cannot run containers.
FROM python:3.12-slim
COPY . /source
RUN pip install --no-cache-dir --constraint /source/requirements.txt /source && rm -r /source \
    && useradd --system desk && install -d -o desk -m 700 /desk
USER desk
ENV DESK_HOME=/desk
VOLUME /desk
EXPOSE 8000
CMD ["pricing-desk", "serve", "--host", "0.0.0.0"]
