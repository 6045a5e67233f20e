<?php
// An example, so that the project runs at once. Put your own metadata into this folder: PHP, XML or JSON.
// Its tag keeps this IdP out as soon as there is any other, or a source that is a URL.

$metadata['https://idp.example.org/idp'] = [
    'name' => ['en' => 'Example University'],
    'SingleSignOnService' => 'https://idp.example.org/sso',
    'tags' => ['idp-picker-example'],
];
