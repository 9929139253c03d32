package dev.nextbest.common.web;

import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import reactor.core.publisher.Flux;

/** Replies that are files. The gateway knows them by their header, and enters each one in the audit log. */
public final class Downloads {

    private Downloads() {}

    /** If the content fails midway, the connection breaks. */
    public static ResponseEntity<Flux<byte[]>> of(String fileName, MediaType type, Flux<byte[]> content) {
        return ResponseEntity.ok()
                .contentType(type)
                .header(HttpHeaders.CONTENT_DISPOSITION, "attachment; filename=\"" + fileName + "\"")
                .body(content);
    }

    /** Says beforehand how many records the file has. */
    public static <T> ResponseEntity<T> withTotal(ResponseEntity<T> download, long records) {
        return ResponseEntity.ok()
                .headers(download.getHeaders())
                .header("X-Total-Count", String.valueOf(records))
                .body(download.getBody());
    }
}
